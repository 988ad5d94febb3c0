//! What Vim9 script adds to the runtime: declared script variables, imports, generics and classes.

mod class;
mod define;
mod describe;
mod functions;
mod imports;
mod members;
mod variables;

pub use class::{Class, Instance, instanceof};
pub use define::define_class;
pub use describe::as_shown;
pub use functions::{check_method_types, check_not_generic, check_parameters, compile_functions, instantiate};
pub use imports::{autoloaded, expected_dot, import, imported, imported_type, is_module, module};
pub use members::{
    FieldHint, MethodHint, assignable_type, call_builtin_method, call_method, has_members, inherited, inherited_type,
    lock_member, member, member_type, set_member,
};
pub use variables::{
    NewVariable, assign, declare, define_alias, in_block, named_type, read, restart, script_item, write,
};
