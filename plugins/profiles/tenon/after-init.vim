call filetype#switch_on(['filetype', 'ftplugin', 'indent'])
