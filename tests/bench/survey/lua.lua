-- Neovim's API and Lua library.
local api, fn, jobs = vim.api, vim.fn, {}

local function fill(count)
  vim.cmd(('call Fill(Code(%d))'):format(count))
  return count
end

function jobs.lines(n)
  local count = fill(5000 * n)
  fn.Start()
  for _ = 1, 3 do
    api.nvim_buf_set_lines(0, 0, -1, true, api.nvim_buf_get_lines(0, 0, -1, true))
  end
  for row = 0, count - 1, 5 do
    api.nvim_buf_set_lines(0, row, row + 1, true, { api.nvim_buf_get_lines(0, row, row + 1, true)[1] .. ';' })
  end
  return 0
end

function jobs.text(n)
  local count = fill(3000 * n)
  fn.Start()
  for row = 0, count - 1 do
    api.nvim_buf_set_text(0, row, 1, row, 2, api.nvim_buf_get_text(0, row, 0, row, 4, {}))
  end
  return 0
end

function jobs.attached_edits(n)
  local count, heard = fill(2000 * n), 0
  local function hear()
    heard = heard + 1
  end
  api.nvim_buf_attach(0, false, { on_lines = hear, on_bytes = hear })
  fn.Start()
  for row = 0, count - 1 do
    api.nvim_buf_set_text(0, row, 0, row, 0, { 'x' })
  end
  return heard
end

function jobs.set_extmarks(n)
  local count, space = fill(4000 * n), api.nvim_create_namespace('')
  fn.Start()
  for row = 0, count - 1 do
    api.nvim_buf_set_extmark(0, space, row * 7 % count, 0, { end_col = 3, hl_group = 'Search', priority = 9 })
  end
  api.nvim_buf_clear_namespace(0, space, 0, count / 2)
  return #api.nvim_buf_get_extmarks(0, space, 0, -1, {})
end

function jobs.read_extmarks(n)
  local count, space, found = fill(2000 * n), api.nvim_create_namespace(''), 0
  for row = 0, count - 1 do
    api.nvim_buf_set_extmark(0, space, row, 0, { id = row + 1, virt_text = { { 'note', 'Comment' } } })
  end
  fn.Start()
  for row = 0, count - 1 do
    found = found + #api.nvim_buf_get_extmarks(0, space, { row, 0 }, { row, -1 }, { details = true })
    found = found + api.nvim_buf_get_extmark_by_id(0, space, row + 1, {})[2]
  end
  return found
end

function jobs.edit_under_extmarks(n)
  local count, space = fill(2000 * n), api.nvim_create_namespace('')
  for row = 0, count - 1 do
    api.nvim_buf_set_extmark(0, space, row, 1, { end_col = 4, hl_group = 'Search' })
  end
  fn.Start()
  fn.Type(('xyypjj'):rep(500 * n))
  return 0
end

function jobs.draw_extmarks(n)
  local count, space = fill(1000 * n), api.nvim_create_namespace('')
  for row = 0, count - 1 do
    local below = row % 9 == 0 and { { { 'below', 'Comment' } } } or nil
    local look = { end_col = 3, hl_group = 'Search', virt_text = { { 'note' } }, sign_text = '>', virt_lines = below }
    api.nvim_buf_set_extmark(0, space, row, 0, look)
  end
  fn.Start()
  fn.Watch('2j', 100 * n)
  return 0
end

function jobs.decoration_provider(n)
  local space = api.nvim_create_namespace('')
  fill(3000 * n)
  api.nvim_set_decoration_provider(space, {
    on_line = function(_, _, buffer, row)
      api.nvim_buf_set_extmark(buffer, space, row, 0, { end_col = 3, hl_group = 'Search', ephemeral = true })
    end,
  })
  fn.Start()
  fn.Watch('11j', 60 * n)
  return 0
end

function jobs.diagnostics(n)
  local space, list = api.nvim_create_namespace('survey'), {}
  for row = 1, fill(300 * n) do
    list[row] = { lnum = row - 1, col = 1, message = 'wrong ' .. row, severity = row % 4 + 1 }
  end
  vim.diagnostic.config({ virtual_text = true })
  fn.Start()
  for _ = 1, 3 do
    vim.diagnostic.set(space, 0, list)
  end
  return #vim.diagnostic.get(0, { severity = 1 })
end

function jobs.floats(n)
  local buffer = api.nvim_create_buf(false, true)
  fill(100)
  fn.Start()
  for i = 1, 60 * n do
    local window = api.nvim_open_win(buffer, false, { relative = 'cursor', row = 1, col = 0, width = 30, height = 5 })
    api.nvim_win_set_config(window, { border = 'rounded', title = 'title ' .. i })
    vim.cmd.redraw()
    api.nvim_win_close(window, true)
  end
  return #api.nvim_list_wins()
end

function jobs.scratch_buffers(n)
  fn.Start()
  for i = 1, 200 * n do
    local buffer = api.nvim_create_buf(false, true)
    api.nvim_buf_set_name(buffer, 'scratch://' .. i)
    vim.bo[buffer].filetype = 'list'
    api.nvim_buf_delete(buffer, { force = true })
  end
  return #api.nvim_list_bufs()
end

function jobs.options_and_variables(n)
  fn.Start()
  for i = 1, 2000 * n do
    vim.bo.shiftwidth = i % 8 + vim.o.tabstop
    vim.b.state = { step = i, name = vim.wo.foldmethod }
    vim.g.last = vim.b.state.step
  end
  for _ = 1, 100 * n do
    vim.opt.wildignore:append('*.o')
  end
  return vim.g.last
end

function jobs.functions_and_commands(n)
  local total = 0
  fill(100)
  fn.Start()
  for i = 1, 2000 * n do
    total = total + fn.strwidth(fn.getline(i % 100 + 1)) + #fn.getpos('.') + api.nvim_eval('1 + 1')
    vim.cmd('let g:x = 1')
    vim.cmd.normal({ 'l', bang = true })
  end
  return total
end

function jobs.keymaps(n)
  fn.Start()
  for i = 1, 300 * n do
    vim.keymap.set({ 'n', 'x' }, '<Space>' .. i .. ';', function() end, { desc = 'number ' .. i })
  end
  return #api.nvim_get_keymap('x') > 0
end

function jobs.autocommands(n)
  local heard = 0
  fn.Start()
  for i = 1, 50 do
    api.nvim_create_autocmd('User', {
      group = api.nvim_create_augroup('group' .. i, {}),
      pattern = 'Topic' .. i % 10,
      callback = function(event)
        heard = heard + event.data.by
      end,
    })
  end
  for i = 1, 500 * n do
    api.nvim_exec_autocmds('User', { pattern = 'Topic' .. i % 10, data = { by = 1 }, modeline = false })
  end
  return heard
end

function jobs.highlights(n)
  fn.Start()
  for i = 1, 1500 * n do
    api.nvim_set_hl(0, 'Group' .. i % 700, { fg = '#102030', bg = i, bold = true })
    api.nvim_get_hl(0, { name = 'Group' .. i % 700 })
  end
  return api.nvim_get_hl(0, { name = 'Group7' }).bg
end

local function records(count)
  local list = {}
  for i = 1, count do
    list[i] = { label = 'name "' .. i .. '"', kind = i % 25, score = i / 8, range = { { line = i }, { line = i + 1 } } }
  end
  return list
end

function jobs.json(n)
  local list = records(3000 * n)
  fn.Start()
  return #vim.json.decode(vim.json.encode(list))
end

function jobs.mpack(n)
  local list = records(3000 * n)
  fn.Start()
  return #vim.mpack.decode(vim.mpack.encode(list))
end

function jobs.tables(n)
  local list = records(2000 * n)
  fn.Start()
  local copy = vim.deepcopy(list)
  local merged = vim.tbl_map(function(item)
    return vim.tbl_deep_extend('force', item, { extra = { count = #vim.tbl_keys(item) } })
  end, copy)
  return { vim.deep_equal(list, copy), #vim.list_extend(merged, list), vim.tbl_contains(list, 0) }
end

function jobs.inspect(n)
  local list = records(500 * n)
  fn.Start()
  return #vim.inspect(list)
end

function jobs.iterators(n)
  local lines = fn.Prose(3000 * n)
  fn.Start()
  local words = vim.iter(lines):map(function(line)
    return vim.split(vim.trim(line), ' ', { plain = true })
  end)
  return #words:flatten():filter(function(word)
    return vim.startswith(word, 'w')
  end):totable()
end

function jobs.regex(n)
  local count, pattern, found = fill(8000 * n), vim.regex([[\<limit_\d\+]]), 0
  fn.Start()
  for row = 0, count - 1 do
    found = found + (pattern:match_line(0, row) or 0)
  end
  return found
end

function jobs.unicode(n)
  local text, total = ('naïve 日本語 '):rep(8), 0
  fn.Start()
  for i = 1, 4000 * n do
    total = total + vim.str_utfindex(text, 'utf-16') + vim.str_byteindex(text, 'utf-16', i % 70)
    total = total + api.nvim_strwidth(text)
  end
  return total
end

function jobs.lpeg(n)
  local lpeg, text = vim.lpeg, table.concat(fn.Code(1000 * n), '\n')
  local tokens = lpeg.Ct((lpeg.C(lpeg.R('az', '09') ^ 1) + 1) ^ 0)
  fn.Start()
  return #tokens:match(text)
end

function jobs.diff(n)
  local old = table.concat(fn.Code(5000 * n), '\n')
  local new = old:gsub('77', '78')
  fn.Start()
  return #vim.diff(old, new, { result_type = 'indices' })
end

function jobs.paths(n)
  local total = 0
  fn.Start()
  for i = 1, 1500 * n do
    local path = vim.fs.normalize(vim.fs.joinpath('/no/such/../folder', 'file' .. i .. '.lua'))
    total = total + #vim.fs.dirname(path) + #vim.uri_from_fname(path) + (vim.uv.fs_stat(path) and 1 or 0)
  end
  return total
end

function jobs.scheduling(n)
  local left = 3000 * n
  fn.Start()
  for _ = 1, left do
    vim.schedule(function()
      left = left - 1
    end)
  end
  return vim.wait(30000, function()
    return left == 0
  end, 1)
end

function jobs.cursor(n)
  local count = fill(1000 * n)
  fn.Start()
  for i = 1, count * 3 do
    api.nvim_win_set_cursor(0, { i * 31 % count + 1, 2 })
    api.nvim_get_current_line()
    api.nvim_buf_get_offset(0, i % count)
  end
  return 0
end

function jobs.calls_in_context(n)
  local other = api.nvim_create_buf(false, true)
  fn.Start()
  for i = 1, 500 * n do
    api.nvim_buf_call(other, function() vim.b.x = i end)
    api.nvim_win_call(0, function() return fn.line('w0') end)
  end
  return 0
end

function jobs.many_buffers(n)
  for _ = 1, 50 * n do
    api.nvim_create_buf(true, false)
  end
  fn.Start()
  local total = 0
  for _ = 1, 20 do
    for _, b in ipairs(api.nvim_list_bufs()) do
      total = total + (api.nvim_buf_is_loaded(b) and vim.bo[b].buflisted and #api.nvim_buf_get_name(b) + 1 or 0)
    end
  end
  return total
end

function jobs.buffer_autocommands(n)
  fn.Start()
  for i = 1, 200 * n do
    local b = api.nvim_create_buf(false, true)
    local group = api.nvim_create_augroup('g' .. i, {})
    api.nvim_create_autocmd({ 'BufEnter', 'TextChanged' }, { buffer = b, group = group, callback = function() end })
    vim.keymap.set('n', 'q', function() end, { buffer = b })
    if i % 2 == 0 then
      api.nvim_buf_delete(b, {})
    end
  end
  return #api.nvim_get_autocmds({ event = 'TextChanged' })
end

function jobs.clear_lines_of_marks(n)
  local count, space = fill(1000 * n), api.nvim_create_namespace('')
  fn.Start()
  for _ = 1, 2 do
    for row = 0, count - 1 do
      api.nvim_buf_clear_namespace(0, space, row, row + 1)
      api.nvim_buf_set_extmark(0, space, row, 0, { sign_text = 'x' })
    end
  end
  return 0
end

function jobs.next_mark(n)
  local count, space, total = fill(1000 * n), api.nvim_create_namespace(''), 0
  for row = 0, count - 1 do
    api.nvim_buf_set_extmark(0, space, row, 0, {})
  end
  fn.Start()
  for row = 0, count - 1, 10 do
    total = total + #api.nvim_buf_get_extmarks(0, space, { row, 0 }, -1, { limit = 1 })
    total = total + #api.nvim_buf_get_extmarks(0, space, { row, 0 }, 0, { limit = 1 })
  end
  return total
end

function jobs.big_variable(n)
  local big = {}
  for i = 1, 300 * n do
    big['k' .. i] = { i, 'v' }
  end
  fn.Start()
  for _ = 1, 20 do
    vim.g.big = big
    big = vim.g.big
  end
  return vim.tbl_count(big)
end

function jobs.uv_timers(n)
  local left = 300 * n
  fn.Start()
  for _ = 1, left do
    vim.defer_fn(function() left = left - 1 end, 0)
  end
  return vim.wait(30000, function() return left == 0 end, 1)
end

function jobs.coroutines(n)
  local done = false
  fn.Start()
  coroutine.wrap(function()
    local me = coroutine.running()
    for _ = 1, 500 * n do
      vim.schedule(function() coroutine.resume(me) end)
      coroutine.yield()
    end
    done = true
  end)()
  return vim.wait(30000, function() return done end, 1)
end

function jobs.require(n)
  fn.mkdir('lua', 'p')
  for i = 1, 30 * n do
    fn.writefile({ 'return { n = ' .. i .. ' }' }, 'lua/m' .. i .. '.lua')
  end
  for i = 1, 30 do
    fn.mkdir('p' .. i .. '/lua', 'p')
    vim.opt.rtp:append('p' .. i)
  end
  vim.opt.rtp:append('.')
  fn.Start()
  for i = 1, 30 * n do
    require('m' .. i)
    pcall(require, 'none' .. i)
  end
  return 0
end

function jobs.validate_and_errors(n)
  fn.Start()
  for i = 1, 1000 * n do
    vim.validate('i', i, 'number')
    pcall(api.nvim_buf_get_var, 0, 'none')
    pcall(api.nvim_win_get_buf, 99)
    pcall(vim.cmd, 'nosuch')
  end
  return 0
end

function jobs.uv_files(n)
  fn.writefile(fn.Code(50), 'file')
  fn.Start()
  local total = 0
  for _ = 1, 300 * n do
    local file = vim.uv.fs_open('file', 'r', 438)
    total = total + #vim.uv.fs_read(file, vim.uv.fs_fstat(file).size, 0) + vim.uv.hrtime() * 0
    vim.uv.fs_close(file)
  end
  return total
end

function jobs.status_lines(n)
  fn.Start()
  for i = 1, 500 * n do
    api.nvim_eval_statusline('%f %#Search#%l%*%=' .. i, { highlights = true })
    api.nvim_replace_termcodes('<C-x><Esc>', true, true, true)
    api.nvim_get_mode()
  end
  return 0
end

function jobs.append_lines(n)
  fn.Start()
  for i = 1, 3000 * n do
    api.nvim_buf_set_lines(0, -1, -1, true, { 'line ' .. i })
  end
  return 0
end

function jobs.user_commands(n)
  local count = 0
  fn.Start()
  api.nvim_create_user_command('Do', function(call) count = count + #call.fargs end, { nargs = '*', range = true })
  for _ = 1, 1000 * n do
    vim.cmd.Do('a', 'b')
  end
  return count
end

function jobs.walk_folders(n)
  for folder = 1, 10 * n do
    fn.mkdir('tree/' .. folder, 'p')
    for file = 1, 20 do
      assert(io.open(('tree/%d/%d.c'):format(folder, file), 'w')):close()
    end
  end
  fn.Start()
  local count = 0
  for _ = 1, 3 do
    for _ in vim.fs.dir('tree', { depth = 3 }) do
      count = count + 1
    end
    count = count + #vim.fs.find(function(name) return name:match('7%.c$') end, { path = 'tree', limit = math.huge })
  end
  return count
end

function jobs.option_tables(n)
  fn.Start()
  for _ = 1, 200 * n do
    vim.opt_local.listchars = { tab = '> ', trail = '-' }
    vim.opt.shortmess:append('c')
    vim.opt.formatoptions:remove({ 'o', 'r' })
    vim.opt.path:get()
  end
  return 0
end

function jobs.uv_requests(n)
  local left = 300 * n
  fn.writefile({ 'x' }, 'file')
  fn.Start()
  for _ = 1, left do
    vim.uv.fs_stat('file', function() left = left - 1 end)
  end
  return vim.wait(30000, function() return left == 0 end, 1)
end

function jobs.whole_buffer_as_text(n)
  local bytes = 0
  fill(5000)
  fn.Start()
  for _ = 1, 5 * n do
    bytes = bytes + #table.concat(api.nvim_buf_get_lines(0, 0, -1, false), '\n')
  end
  return bytes
end

function jobs.set_lines_under_marks(n)
  local count, space = fill(2000), api.nvim_create_namespace('')
  for row = 0, count - 1 do
    api.nvim_buf_set_extmark(0, space, row, 0, { end_col = 2, hl_group = 'Search' })
  end
  local lines = api.nvim_buf_get_lines(0, 0, -1, false)
  fn.Start()
  for _ = 1, 2 * n do
    api.nvim_buf_set_lines(0, 0, -1, false, lines)
  end
  return 0
end

function jobs.short_lived_windows(n)
  fn.Start()
  for _ = 1, 40 * n do
    vim.cmd.split()
    local window = api.nvim_get_current_win()
    for _, option in ipairs({ 'number', 'wrap', 'list', 'cursorline', 'spell' }) do
      vim.wo[window][option] = false
    end
    vim.wo[window].winhighlight = 'Normal:Pmenu'
    api.nvim_win_set_height(window, 5)
    api.nvim_win_close(window, true)
  end
  return 0
end

function jobs.diagnostic_jumps(n)
  local items = {}
  fill(1000)
  for index = 1, 200 do
    items[index] = { lnum = index * 4, col = 0, message = 'm', severity = 1 }
  end
  vim.diagnostic.set(api.nvim_create_namespace('jumps'), 0, items)
  fn.Start()
  for _ = 1, 30 * n do
    vim.diagnostic.jump({ count = 1 })
    vim.diagnostic.get(0, { lnum = fn.line('.') - 1 })
  end
  return fn.line('.')
end

function jobs.runtime_files(n)
  for plugin = 1, 40 do
    fn.mkdir(plugin .. '/queries/c', 'p')
    vim.opt.runtimepath:append(fn.getcwd() .. '/' .. plugin)
  end
  fn.Start()
  for index = 1, 30 * n do
    api.nvim_get_runtime_file(('queries/c/%d.scm'):format(index), true)
    api.nvim_list_runtime_paths()
  end
  return 0
end

return jobs
