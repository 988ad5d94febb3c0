vim9script
var Make = () => {
  var items = [{
    place: {
      start: {line: 1},
      end: {line: '}'}}},
    {
      place: {start: {
        line: 2}},
      Get: () => {
        return 3
      }}]
  return items
}
g:Out([Make()[0].place.end.line, Make()[1].place.start.line, Make()[1].Get()])
