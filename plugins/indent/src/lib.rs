//! The bundled `indent` plugin: the indents that 'cindent' and 'lisp' give a line.
#![forbid(unsafe_code)]

mod c;
mod lisp;

use tenon_sdk::{Host, Result, Value};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

fn init(host: &mut Host) -> Result<()> {
    host.implement_function("cindent", |host, given| measure(host, &given[0], c::indent))?;
    host.implement_function("lispindent", |host, given| measure(host, &given[0], lisp::indent))
}

/// -1 for a line that the buffer does not have.
fn measure(host: &mut Host, line: &Value, indent: fn(&mut Host, usize) -> Result<usize>) -> Result<Value> {
    let line = match line {
        Value::String(text) if !text.first().is_some_and(u8::is_ascii_digit) => host.call("line", (line,))?.size(),
        _ => line.to_number()?.max(0) as usize,
    };
    let last = host.current_buffer().line_count(host)?;
    Ok(if (1..=last).contains(&line) { indent(host, line)?.into() } else { (-1).into() })
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[indent_len(text)..]
}

fn indent_len(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| is_blank(byte)).count()
}
