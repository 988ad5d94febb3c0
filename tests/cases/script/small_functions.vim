call Out([getfontname(), soundfold('word')])
call test_garbagecollect_soon()
