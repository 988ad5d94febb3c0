packadd! runtime
if &loadplugins
  packadd defaults
endif
