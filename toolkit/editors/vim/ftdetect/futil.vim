autocmd BufRead,BufNewFile *.futil setfiletype futil
