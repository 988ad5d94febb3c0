-- Edits to several files. All of one is rehearsed first, and nothing is changed if any part would fail.
local api, uv = vim.api, vim.uv
local position = require('vim.lsp._position')
local text_edits = require('vim.lsp._text_edits')
local versions = require('vim.lsp._document').versions

local M = {}

---@param path string
---@param folder string
---@return boolean
local function is_within(path, folder)
  return path == folder or vim.startswith(path, folder:gsub('/$', '') .. '/')
end

---@param path string a file or a folder
---@return table<integer, string> the names of the buffers at or below it
local function buffers_within(path)
  local found = {}
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    local name = api.nvim_buf_get_name(buffer)
    found[buffer] = is_within(name, path) and name or nil
  end
  return found
end

---@param path string
---@param test fun(buffer: integer): boolean
---@return boolean
local function has_buffer(path, test)
  return vim.iter(pairs(buffers_within(path))):any(function(buffer)
    return api.nvim_buf_is_loaded(buffer) and test(buffer)
  end)
end

---@param buffer integer
---@return boolean
local function is_modified(buffer)
  return vim.bo[buffer].modified
end

---@param path string
---@return boolean
local function is_taken(path)
  return uv.fs_lstat(path) ~= nil or has_buffer(path, api.nvim_buf_is_valid)
end

---@param path string
local function wipe_buffers(path)
  for buffer in pairs(buffers_within(path)) do
    api.nvim_buf_delete(buffer, { force = true })
  end
end

---@param old string
---@param new string
---@param opts { overwrite: boolean?, ignoreIfExists: boolean? }?
function M.rename(old, new, opts)
  old, new = vim.fs.abspath(old), vim.fs.abspath(new)
  if old == new then
    return
  elseif is_taken(new) and not (opts and opts.overwrite) then
    return vim.notify(('"%s" exists, so "%s" is not renamed'):format(new, old), vim.log.levels.ERROR)
  end
  local undo_file = vim.fn.undofile(old)
  vim.fn.mkdir(vim.fs.dirname(new), 'p')
  assert(uv.fs_rename(old, new))
  if uv.fs_stat(undo_file) then
    vim.fn.mkdir(vim.fs.dirname(vim.fn.undofile(new)), 'p')
    uv.fs_rename(undo_file, vim.fn.undofile(new))
  end
  wipe_buffers(new)
  for buffer, name in pairs(buffers_within(old)) do
    if api.nvim_buf_is_loaded(buffer) then
      api.nvim_buf_call(buffer, function()
        local mods = { keepalt = true, silent = true }
        vim.cmd.saveas({ new .. name:sub(#old + 1), bang = true, mods = mods, magic = { file = false, bar = false } })
      end)
    end
  end
  wipe_buffers(old)
end

---What the files will be like once the steps so far are done.
---@class (private) vim.lsp.Rehearsal
---@field moves { to: string, from: string|boolean }[] `from` is true for a new file and false for a removed one
local Rehearsal = {}
Rehearsal.__index = Rehearsal

---@param path string
---@return string|boolean # where that file is now, or as `from` above
function Rehearsal:origin(path)
  for index = #self.moves, 1, -1 do
    local move = self.moves[index]
    if is_within(path, move.to) then
      if type(move.from) == 'boolean' then
        return move.from
      end
      path = move.from .. path:sub(#move.to + 1)
    end
  end
  return path
end

---@param path string
---@param test (fun(path: string): any)? by default, whether it is on the disk
---@return boolean
function Rehearsal:exists(path, test)
  local origin = self:origin(path)
  return origin == true or (origin and (test or uv.fs_lstat)(origin)) and true or false
end

---@param condition any
---@param complaint string
local function demand(condition, complaint, ...)
  if not condition then
    error(complaint:format(...), 0)
  end
end

---@param path string that is about to be made or removed
local function demand_writable_folder(path)
  local folder = vim.iter(vim.fs.parents(path)):find(uv.fs_stat)
  demand(folder and vim.fn.filewritable(folder) == 2, 'cannot write in %s', folder or path)
end

---@param path string
function Rehearsal:remove(path)
  local origin = self:origin(path)
  demand(type(origin) ~= 'string' or not has_buffer(origin, is_modified), '%s has unsaved changes', path)
  demand_writable_folder(path)
  table.insert(self.moves, { to = path, from = false })
end

---Each checks a step, and gives the function that does it, or nothing if there is nothing to do.
---@type table<string, fun(rehearsal: vim.lsp.Rehearsal, step: table, options: table, encoding: string): function?>
local rehearse = {}

function rehearse.create(rehearsal, step, options)
  local path = vim.uri_to_fname(step.uri)
  local exists = rehearsal:exists(path)
  if exists and not options.overwrite then
    return demand(options.ignoreIfExists, '%s exists', path)
  elseif exists then
    rehearsal:remove(path)
  end
  demand_writable_folder(path)
  table.insert(rehearsal.moves, { to = path, from = true })
  return function()
    vim.fn.mkdir(path:match('^(.*/)'), 'p')
    if not vim.endswith(path, '/') then
      assert(io.open(path, 'w')):close()
      local buffer = vim.fn.bufadd(path)
      if exists and api.nvim_buf_is_loaded(buffer) then
        api.nvim_buf_call(buffer, function()
          vim.cmd('silent edit!')
        end)
      end
    end
  end
end

function rehearse.rename(rehearsal, step, options)
  local old, new = vim.uri_to_fname(step.oldUri), vim.uri_to_fname(step.newUri)
  demand(rehearsal:exists(old), '%s does not exist', old)
  if old == new then
    return
  elseif rehearsal:exists(new, is_taken) and not options.overwrite then
    return demand(options.ignoreIfExists, '%s exists', new)
  end
  demand_writable_folder(old)
  rehearsal:remove(new)
  vim.list_extend(rehearsal.moves, { { to = new, from = old }, { to = old, from = false } })
  return function()
    vim.lsp.util.rename(old, new, options)
  end
end

function rehearse.delete(rehearsal, step, options)
  local path = vim.uri_to_fname(step.uri)
  if not rehearsal:exists(path) then
    return demand(options.ignoreIfNotExists, '%s does not exist', path)
  end
  local is_full = vim.fn.isdirectory(path) == 1 and vim.fs.dir(path)() ~= nil
  demand(options.recursive or not is_full, '%s is a folder that is not empty', path)
  rehearsal:remove(path)
  return function()
    vim.fs.rm(path, { recursive = true })
    wipe_buffers(path)
  end
end

---@param buffer integer
---@param version any
---@return boolean
local function has_changed_since(buffer, version)
  return type(version) == 'number' and version > 0 and versions[buffer] > version
end

function rehearse.edit(rehearsal, step, _, encoding)
  local uri = step.textDocument.uri
  local path, ordered = vim.uri_to_fname(uri), text_edits.ordered(step.edits)
  for index = 2, #ordered do
    local later, earlier = ordered[index - 1], ordered[index]
    local overlaps = position.is_before(later.start, earlier.finish) and position.is_before(earlier.start, later.start)
    demand(not overlaps, 'edits of %s overlap', path)
  end
  local origin = rehearsal:origin(path)
  demand(origin, '%s is edited after its removal', path)
  if type(origin) == 'string' and #ordered > 0 then
    demand(vim.fn.isdirectory(origin) == 0, '%s is a folder', path)
    local buffer = vim.fn.bufadd(origin)
    vim.fn.bufload(buffer)
    demand(vim.bo[buffer].modifiable, "%s is not 'modifiable'", path)
    demand(not has_changed_since(buffer, step.textDocument.version), '%s has changed since the edit was made', path)
  end
  return function()
    vim.lsp.util.apply_text_edits(step.edits, vim.uri_to_bufnr(uri), encoding)
  end
end

---Raises an error, with nothing changed, if a part cannot be applied.
---@param edit { documentChanges: table[]?, changes: table<string, lsp.TextEdit[]>? }
---@param encoding vim.Encoding
function M.apply(edit, encoding)
  vim.validate('position_encoding', encoding, 'string')
  local steps = edit.documentChanges or {}
  for uri, edits in vim.spairs(not edit.documentChanges and edit.changes or {}) do
    steps[#steps + 1] = { textDocument = { uri = uri }, edits = edits }
  end
  local rehearsal, actions = setmetatable({ moves = {} }, Rehearsal), {}
  local is_sound, problem = pcall(function()
    for _, step in ipairs(steps) do
      local check = rehearse[step.kind or 'edit']
      demand(check, 'unsupported change "%s"', step.kind)
      actions[#actions + 1] = check(rehearsal, step, step.options or {}, encoding)
    end
  end)
  demand(is_sound, 'Nothing was changed: %s', problem)
  for _, action in ipairs(actions) do
    action()
  end
end

---@param edit { textDocument: { uri: string, version: integer? }, edits: lsp.TextEdit[] }
---@param index integer? in a list of edits, of which only the first has its version checked
---@param encoding vim.Encoding
function M.apply_to_document(edit, index, encoding)
  local buffer = vim.uri_to_bufnr(edit.textDocument.uri)
  if (index or 1) == 1 and has_changed_since(buffer, edit.textDocument.version) then
    return print(('Buffer %s has changed since the edit was made'):format(edit.textDocument.uri))
  end
  vim.lsp.util.apply_text_edits(edit.edits, buffer, encoding)
end

return M
