" Loads, reloads and unloads the plugin in $TENON_PLUGIN, and lists in v:errors what that does not put right.

let s:folder = getcwd()

function! s:State() abort
  let state = maplist()->map({_, own -> $'mapping {own.mode} {own.lhs}'})
  let state += keys(nvim_get_commands({}))->map({_, name -> $'command :{name}'})
  let state += autocmd_get()->filter({_, own -> own.event !~# '^Plugin'})->map({_, own -> $'autocommand {own.event} {own.pattern}'})
  let state += getbufinfo()->map({_, own -> $'buffer {own.name ==# "" ? "with no name" : fnamemodify(own.name, ":t")}'})
  let state += getbufinfo()->filter({_, own -> own.changed})->map({_, own -> $'changed text in buffer {own.bufnr}'})
  let state += nvim_list_wins()->map({-> 'window'}) + timer_info()->map({-> 'timer'})
  let state += keys(g:)->map({_, name -> $'variable g:{name}'}) + keys(environ())->map({_, name -> $'variable ${name}'})
  let state += getcompletion('', 'option')->filter({_, name -> exists('&' . name)})->map({_, name -> $'option {name}={eval("&" . name)}'})
  return state + [$'current folder {getcwd()}'] + readdir(s:folder)->map({_, name -> $'file {name}'})
endfunction

" What `after` has more of than `before`.
function! s:Added(before, after) abort
  return a:after->copy()->sort()->uniq()->filter({_, entry -> count(a:after, entry) > count(a:before, entry)})
endfunction

let s:bare = s:State()
call plugin_load($TENON_PLUGIN)
let s:loaded = s:State()
let s:name = plugin_info()->filter({_, own -> own.path ==# $TENON_PLUGIN})[0].name
call nvim_cmd(#{cmd: 'PluginReload', args: [s:name]}, {})
let s:faults = s:Added(s:loaded, s:State())->map({_, entry -> $'a reload adds: {entry}'})
let s:faults += s:Added(s:State(), s:loaded)->map({_, entry -> $'a reload loses: {entry}'})
call nvim_cmd(#{cmd: 'PluginUnload', args: [s:name]}, {})
let s:needed = plugin_info()->filter({_, own -> own.state ==# 'loaded'})
call map(s:needed, {_, own -> nvim_cmd(#{cmd: 'PluginUnload', args: [own.name]}, {})})
let v:errors = s:faults + s:Added(s:bare, s:State())->map({_, entry -> $'an unload leaves: {entry}'})
