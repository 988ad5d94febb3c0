// The C ABI of tenon. Generated from the crate tenon-abi: change that, then run
//     TENON_UPDATE_HEADER=1 cargo test -p tenon-abi
//
// Who frees what: each side frees only what it allocated, and nothing is handed over.
// - What a plugin passes to the editor is copied before the call returns.
// - The arguments of a callback are lent until the callback returns.
// - A result, a line or an error message is lent until the next call on the same context.
// - A function or pattern handle ends with the running callback, unless `handle_keep` is called.
// - A plugin's own `data` comes back to it exactly once, through its `TenonRelease`.
//
// Pointers must be valid. Only the `result` of `call` and `function_call` may be null.

#ifndef TENON_H
#define TENON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// A C string as TenonBytes, and values made from C data.
#define TENON_TEXT(text) ((TenonBytes){(const uint8_t *)(text), strlen(text)})
#define TENON_STRING_VALUE(text) ((TenonValue){.kind = TENON_STRING, .bytes = TENON_TEXT(text)})
#define TENON_NUMBER_VALUE(value) ((TenonValue){.kind = TENON_NUMBER, .number = (value)})
#define TENON_FUNCTION_VALUE(handle) ((TenonValue){.kind = TENON_FUNCTION, .number = (handle)})

// Exports the entry, given the plugin's `init` function. Use it once.
#define TENON_PLUGIN(init)                                                             \
  __attribute__((visibility("default"))) const TenonPlugin *tenon_plugin_entry(void) { \
    static const TenonPlugin plugin = {TENON_ABI_VERSION, sizeof(TenonHost), init};    \
    return &plugin;                                                                    \
  }

// Libraries for any other number are refused. Additions to the host table do not change it.
#define TENON_ABI_VERSION 1

// The whole match and the nine groups.
#define TENON_GROUP_COUNT 10

// Flag for `pattern_compile`: ignore case unless the pattern has `\C`.
#define TENON_IGNORE_CASE 1

// Flag for `pattern_compile`: allow `\z(` and `\z1`.
#define TENON_EXTERNAL_GROUPS 2

// `TENON_OK` or `TENON_FAILED`; matching also gives `TENON_NO_MATCH`.
typedef uint32_t TenonStatus;

// Says which fields of a `TenonValue` count.
typedef uint32_t TenonKind;

// One call into the plugin. It ends when that call returns, and is for the editor's thread only.
typedef void TenonContext;

// Borrowed bytes: not terminated, and not always UTF-8. `data` may be null when `length` is 0.
typedef struct TenonBytes {
  const uint8_t *data;
  size_t length;
} TenonBytes;

// A borrowed value.
typedef struct TenonValue {
  TenonKind kind;
  int64_t number;
  double real;
  struct TenonBytes bytes;
  const struct TenonValue *items;
  size_t count;
} TenonValue;

// A function of any language.
typedef int64_t TenonFunction;

// A function of the plugin. To give a result it calls `set_result`. To fail it returns `TENON_FAILED`,
// after `fail` or after a host call that failed, whose error then travels on.
typedef TenonStatus (*TenonCallback)(TenonContext *context, void *data, const struct TenonValue *arguments, size_t count);

// Frees the plugin's `data`; may be null. It is called exactly once and has no context.
typedef void (*TenonRelease)(void *data);

// One generation of the plugin. It never dangles, and any thread may use it.
typedef void TenonLink;

// A buffer number, or 0 for the current buffer.
typedef int64_t TenonBuffer;

// A window id, or 0 for the current window.
typedef int64_t TenonWindow;

// A place in a text: the line counts from 1, the column in bytes from 0.
typedef struct TenonPosition {
  size_t line;
  size_t column;
} TenonPosition;

// The text from `start` up to, but without, `end`. A group that did not match starts on line 0.
typedef struct TenonSpan {
  struct TenonPosition start;
  struct TenonPosition end;
} TenonSpan;

// A compiled pattern.
typedef int64_t TenonPattern;

// Where a pattern matched. In a string, everything is on line 1.
typedef struct TenonMatch {
  // The whole match, then `\1` to `\9`.
  struct TenonSpan groups[TENON_GROUP_COUNT];
  // The `\z(` groups, from index 1.
  struct TenonSpan external[TENON_GROUP_COUNT];
} TenonMatch;

// The editor's functions. A stale or unknown handle gives `TENON_FAILED`.
typedef struct TenonHost {
  // The size of this table in bytes.
  size_t size;
  uint32_t abi_version;
  // Calls a row of the API table (`getline`, `nvim_buf_set_extmark`) or a global script function.
  TenonStatus (*call)(TenonContext *context,
                      struct TenonBytes name,
                      const struct TenonValue *arguments,
                      size_t count,
                      struct TenonValue *result);
  // Runs Ex command lines.
  TenonStatus (*execute)(TenonContext *context, struct TenonBytes commands);
  // Gives the result of the running callback.
  TenonStatus (*set_result)(TenonContext *context, const struct TenonValue *value);
  // Gives the error of the running callback. Returns `TENON_FAILED`.
  TenonStatus (*fail)(TenonContext *context, struct TenonBytes message);
  // Why the last call on this context failed.
  struct TenonBytes (*error_message)(TenonContext *context);
  // Makes a function value of a callback. `release` is called when nothing refers to it any more.
  TenonFunction (*function_new)(TenonContext *context, TenonCallback callback, void *data, TenonRelease release);
  // Calls a function value.
  TenonStatus (*function_call)(TenonContext *context,
                               TenonFunction function,
                               const struct TenonValue *arguments,
                               size_t count,
                               struct TenonValue *result);
  // Makes a function or pattern handle outlive the running callback, until `handle_release` or unloading.
  TenonStatus (*handle_keep)(TenonContext *context, int64_t handle);
  // Gives up a kept handle.
  void (*handle_release)(const TenonLink *link, int64_t handle);
  TenonBuffer (*current_buffer)(TenonContext *context);
  TenonWindow (*current_window)(TenonContext *context);
  TenonStatus (*line_count)(TenonContext *context, TenonBuffer buffer, size_t *count);
  // A number that grows with each change of the buffer.
  TenonStatus (*changed_tick)(TenonContext *context, TenonBuffer buffer, uint64_t *tick);
  // One line, without its line break.
  TenonStatus (*line)(TenonContext *context, TenonBuffer buffer, size_t line, struct TenonBytes *text);
  // Replaces `removed` lines from `first` on. The edits of one command are one undo step.
  TenonStatus (*set_lines)(TenonContext *context,
                           TenonBuffer buffer,
                           size_t first,
                           size_t removed,
                           const struct TenonBytes *lines,
                           size_t count);
  // Replaces a span; a line feed in `text` breaks the line.
  TenonStatus (*set_text)(TenonContext *context, TenonBuffer buffer, struct TenonSpan span, struct TenonBytes text);
  TenonStatus (*cursor)(TenonContext *context, TenonWindow window, struct TenonPosition *position);
  TenonStatus (*set_cursor)(TenonContext *context, TenonWindow window, struct TenonPosition position);
  // Compiles a Vim pattern, with 'magic' on. `keyword_chars` has the form of 'iskeyword'; empty is the buffer's.
  TenonStatus (*pattern_compile)(TenonContext *context,
                                 struct TenonBytes source,
                                 uint32_t flags,
                                 struct TenonBytes keyword_chars,
                                 TenonPattern *pattern);
  // Finds the first match in `text` that begins at or after byte `from`.
  TenonStatus (*pattern_match)(TenonContext *context,
                               TenonPattern pattern,
                               struct TenonBytes text,
                               size_t from,
                               struct TenonMatch *found);
  // Finds the first match that begins in the line of `from`, at or after its column. It may end on a later line.
  // `external` points at `external_count` texts for `\z1` and on.
  TenonStatus (*pattern_search)(TenonContext *context,
                                TenonPattern pattern,
                                TenonBuffer buffer,
                                struct TenonPosition from,
                                const struct TenonBytes *external,
                                size_t external_count,
                                struct TenonMatch *found);
  // The link of the calling plugin.
  const TenonLink *(*link)(TenonContext *context);
  // From any thread: runs `callback` on the editor's thread, then `release`. After unloading only `release` runs.
  // The screen is then drawn again, unless the callback's result is false.
  TenonStatus (*post)(const TenonLink *link, TenonCallback callback, void *data, TenonRelease release);
  // From any thread: whether this generation was unloaded, so that its threads should end.
  bool (*cancelled)(const TenonLink *link);
  // Calls `release` when this generation is unloaded for good.
  void (*on_unload)(TenonContext *context, void *data, TenonRelease release);
  // Whether CTRL-C was pressed during this callback. Long work should ask now and then, and return.
  // From then on the other slots fail. Added after the first release.
  bool (*interrupted)(TenonContext *context);
} TenonHost;

// What a library's `tenon_plugin_entry` function returns.
typedef struct TenonPlugin {
  // `TENON_ABI_VERSION`.
  uint32_t abi_version;
  // `sizeof(TenonHost)` as the plugin knows it. An editor with a shorter table refuses the plugin.
  size_t host_size;
  // Runs each time the library is sourced. `host` stays valid for the life of the process.
  TenonStatus (*init)(const struct TenonHost *host, TenonContext *context);
} TenonPlugin;

#define TENON_OK 0

#define TENON_FAILED 1

#define TENON_NO_MATCH 2

#define TENON_NULL 0

// `number` is 0 or 1.
#define TENON_BOOL 1

// `number`.
#define TENON_NUMBER 2

// `real`.
#define TENON_FLOAT 3

// `bytes`.
#define TENON_STRING 4

// `bytes`.
#define TENON_BLOB 5

// `items` points at `count` values.
#define TENON_LIST 6

// `items` points at twice `count` values: a string key, its value, the next key, and so on.
#define TENON_DICT 7

// `number` is a `TenonFunction`.
#define TENON_FUNCTION 8

#endif  /* TENON_H */
