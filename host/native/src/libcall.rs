//! `libcall()`: one C function of any library, with no plugin ABI.

use std::ffi::{CStr, CString, c_char, c_int};
use tenon_editor::{Args, Builtin, Editor, Result, Value, error};

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::new(3..=3, for_string, "libcall({library}, {function}, {argument}): the string that a C function gives.").types("(string, string, string|number): string").method_base(2).restricted(),
    Builtin::new(3..=3, for_number, "libcallnr({library}, {function}, {argument}): the int that a C function gives.").types("(string, string, string|number): number").method_base(2).restricted(),
];

/// `convert` runs while the library and the argument are still there.
fn call<T>(args: Args<'_>, convert: impl FnOnce(T) -> Value) -> Result<Value> {
    let (path, name) = (args.string(0)?, args.string(1)?);
    let failure = || error!("E364: Library call failed for \"{name}()\"");
    let text = CString::new(args.string(2)?.into_vec()).map_err(|_| failure())?;
    // SAFETY: the script vouches for the library, and that the function takes one int or string and returns a `T`.
    unsafe {
        let library = libloading::Library::new(path.as_path()).map_err(|_| failure())?;
        let result = match args[2] {
            Value::Number(number) => library.get::<extern "C" fn(c_int) -> T>(&name).map(|run| run(number as c_int)),
            _ => library.get::<extern "C" fn(*const c_char) -> T>(&name).map(|run| run(text.as_ptr())),
        };
        result.map(convert).map_err(|_| failure())
    }
}

fn for_string(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    call(args, |text: *const c_char| {
        if text.is_null() {
            return "".into();
        }
        // SAFETY: by the manual, the function returns null or a string that outlasts the call.
        unsafe { CStr::from_ptr(text) }.to_bytes().into()
    })
}

fn for_number(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    call(args, |number: c_int| number.into())
}
