//! How 'background', the colour scheme and the group Normal follow each other.

use crate::ex::Call;
use crate::options::Target;
use crate::{Editor, Result, opt};

#[derive(Default)]
struct State {
    /// Someone has set the option, so Normal no longer does.
    is_chosen: bool,
    is_loading_scheme: bool,
}

impl Editor {
    /// Runs what loads a colour scheme, which may set 'background' without being loaded again for that.
    pub fn while_loading_colors<T>(&mut self, load: impl FnOnce(&mut Editor) -> T) -> T {
        let before = std::mem::replace(&mut self.state::<State>().is_loading_scheme, true);
        let result = load(self);
        self.state::<State>().is_loading_scheme = before;
        result
    }

    pub(crate) fn background_was_set(&mut self, has_changed: bool) -> Result<()> {
        let state = self.state::<State>();
        state.is_chosen = true;
        let reloads = has_changed && !state.is_loading_scheme;
        let Some(scheme) = self.global_string("colors_name").filter(|name| reloads && !name.is_empty()) else {
            return Ok(());
        };
        let wanted = self.string(opt::background);
        // A script may have put any name there, and one with no file is no error.
        let _ = self.invoke(Call::new("colorscheme").argument(&scheme));
        if self.string(opt::background) == wanted {
            return Ok(());
        }
        // The scheme suits only the other background, and gives way.
        self.variables.global.remove("colors_name");
        self.set_option(opt::background, wanted, Target::Both)?;
        self.clear_highlights();
        Ok(())
    }

    /// After Normal was given this `ctermbg`. Only the first 16 colours are known to be dark or light.
    pub fn guess_background(&mut self, color: u8) -> Result<()> {
        let guess = match color {
            0..=6 | 8 => "dark",
            7 | 9..=15 => "light",
            _ => return Ok(()),
        };
        if self.state::<State>().is_chosen || self.string(opt::background) == guess {
            return Ok(());
        }
        let result = self.set_option(opt::background, guess, Target::Both);
        self.state::<State>().is_chosen = false;
        result
    }
}
