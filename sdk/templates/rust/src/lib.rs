#![forbid(unsafe_code)]

use tenon_sdk::{Call, Command, Host, Result};

tenon_sdk::plugin!(init);

fn init(host: &mut Host) -> Result<()> {
    host.command(Command::new("Hello", "Say hello."), hello)
}

fn hello(host: &mut Host, _: &Call) -> Result<()> {
    host.echo("hello from __NAME__")
}
