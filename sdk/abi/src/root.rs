//! The `abi_stable` root module that a Rust plugin exports beside the C entry.
//!
//! It lets the editor compare the layouts that the plugin was compiled with against its own, field by field.
//! It is frozen: one more field would make a new editor refuse every old plugin.

use crate::{TenonMatch, TenonValue};
use abi_stable::library::RootModule;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::{StableAbi, declare_root_module_statics};

#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = RootRef)))]
pub struct Root {
    /// Never called: its signature brings every shared type into the comparison.
    #[sabi(last_prefix_field)]
    pub layouts: Option<extern "C" fn(value: TenonValue, found: TenonMatch)>,
}

impl RootModule for RootRef {
    declare_root_module_statics! {RootRef}
    const BASE_NAME: &'static str = "tenon";
    const NAME: &'static str = "tenon";
    const VERSION_STRINGS: VersionStrings = VersionStrings::new("1.0.0");
}

/// The value that a plugin exports.
pub fn root() -> RootRef {
    abi_stable::prefix_type::PrefixTypeTrait::leak_into_prefix(Root { layouts: None })
}
