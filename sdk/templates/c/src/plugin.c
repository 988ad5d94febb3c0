#include "tenon.h"

static const TenonHost *host;

static TenonStatus hello(TenonContext *context, void *data, const TenonValue *arguments, size_t count) {
  return host->execute(context, TENON_TEXT("echo 'hello from __NAME__'"));
}

static TenonStatus init(const TenonHost *table, TenonContext *context) {
  host = table;
  TenonValue arguments[] = {
      TENON_STRING_VALUE("Hello"),
      TENON_FUNCTION_VALUE(host->function_new(context, hello, NULL, NULL)),
  };
  return host->call(context, TENON_TEXT("plugin_command"), arguments, 2, NULL);
}

TENON_PLUGIN(init)
