" This runs after the init file, so that its choice of folders and filetype settings counts.

filetype plugin indent on
