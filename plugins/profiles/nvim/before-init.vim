call filetype#switch_on(['ftplugin', 'indent'])
