runtime! syntax/rat.vim
