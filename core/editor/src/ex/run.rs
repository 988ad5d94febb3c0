//! Running a parsed command: resolving its range, checking what it was given, and calling it.

use super::parse::{cut, first_word};
use super::{Address, Invocation, Statement, Takes};
use crate::autocmd::Event;
use crate::options::opt;
use crate::services::Missing;
use crate::{Editor, Error, Result, bail, error, registers, show};
use tenon_text::chars::{is_blank, skip_blanks};

/// What the caller does with the commands that followed on the same line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    Continue,
    /// They turned out to be the argument of a user command.
    SkipLine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExMode {
    #[default]
    Off,
    On,
    /// Left for Normal mode in the middle of a `:global`.
    Interrupted,
}

impl Statement {
    /// Runs it under its modifiers.
    pub fn run(&self, ed: &mut Editor) -> Result<Flow> {
        ed.with_modifiers(&self.head.modifiers, |ed| match self.head.command {
            Some(row) => {
                let name = row.name();
                let result = match ed.replacement_of(&name) {
                    None => self
                        .invocation(
                            ed,
                            name.clone(),
                            &self.tail,
                            row.takes,
                            row.address_for
                                .filter(|_| self.head.range.plain_number().is_none())
                                .map_or(row.address, |of| of(&self.tail)),
                        )
                        .and_then(|call| ed.contain(|ed| (row.run)(ed, &call))),
                    Some(command) => self
                        .invocation(ed, name.clone(), &self.tail, command.takes, command.address)
                        .and_then(|call| ed.run_replacement(&command, &call)),
                };
                result.map(|()| Flow::Continue).map_err(|error| error.in_command(&name.lossy()))
            }
            None if self.head.name.is_empty() => self.go_to_line(ed).map(|()| Flow::Continue),
            None => self.run_user_command(ed),
        })
    }

    fn unknown(&self) -> Error {
        error!("E492: Not an editor command: {}", self.text)
    }

    fn go_to_line(&self, ed: &mut Editor) -> Result<()> {
        if !skip_blanks(&self.tail).is_empty() {
            return Err(self.unknown());
        }
        if self.head.range.is_empty() {
            return Ok(());
        }
        let range = self.head.range.resolve(ed, Address::Lines)?;
        let line = range.last;
        if line < 0 {
            bail!("E16: Invalid range");
        }
        if ed.is_in_ex_mode() {
            return ed.invoke(super::Call::new("print").lines(range.first.max(1) as usize, line.max(1) as usize));
        }
        ed.go_to_line(line as usize);
        Ok(())
    }

    fn run_user_command(&self, ed: &mut Editor) -> Result<Flow> {
        let name = &self.head.name;
        if ed.find_user_command(name)?.is_none() && !ed.provide(Missing::Command(name))? {
            ed.fire_for_name(Event::CmdUndefined, name)?;
        }
        let command = ed.find_user_command(name)?.ok_or_else(|| self.unknown())?;
        let (tail, _, next) = match self.uncut.is_empty() {
            true => (self.tail.clone(), 0, 0),
            false => cut(&self.uncut, command.takes, 0, self.vim9),
        };
        let call = self.invocation(ed, command.name.clone(), &tail, command.takes, command.address)?;
        command.run(ed, &call)?;
        match (self.was_cut, &self.uncut[next..]) {
            (true, []) => return Ok(Flow::SkipLine),
            (false, rest @ [_, ..]) => ed.execute(rest)?,
            _ => {}
        }
        Ok(Flow::Continue)
    }

    fn invocation(
        &self,
        ed: &mut Editor,
        name: tenon_text::Str,
        tail: &[u8],
        takes: Takes,
        address: Address,
    ) -> Result<Invocation> {
        let bang = tail.first() == Some(&b'!') && !takes.contains(Takes::BANG_IN_ARG);
        if bang && !takes.contains(Takes::BANG) {
            bail!("E477: No ! allowed: {}", self.text);
        }
        if !self.head.range.is_empty() && !takes.contains(Takes::RANGE) {
            bail!("E481: No range allowed: {}", self.text);
        }
        if takes.contains(Takes::RESTRICTED) && ed.is_sandboxed() {
            bail!("E48: Not allowed in sandbox: {}", self.text);
        }
        ed.check_permitted(takes)?;
        if takes.contains(Takes::SWITCHES) {
            ed.check_may_switch(&name)?;
        }
        let mut call = Invocation { name, bang, counts_back: self.head.range.counts_back(), ..Invocation::default() };
        self.resolve_range(ed, &mut call, takes, address)?;

        let mut arg = skip_blanks(&tail[usize::from(bang)..]);
        if takes.contains(Takes::PLUS) {
            arg = take_plus_arguments(&mut call, arg)?;
        }
        // The letter right after `:d` is a flag.
        if takes.contains(Takes::REGISTER) && !(call.name == "delete" && matches!(tail.first(), Some(b'l' | b'p'))) {
            arg = take_register(&mut call, arg, takes);
        }
        if takes.contains(Takes::COUNT) {
            arg = take_count(ed, &mut call, arg, takes, address)?;
        }
        if !arg.is_empty() && !takes.intersects(Takes::ARG | Takes::NEEDS_ARG | Takes::FILES | Takes::ONE_FILE) {
            if !arg.starts_with(b"\"") {
                bail!("E488: Trailing characters: {}: {}", show(arg), self.text);
            }
            arg = b"";
        }
        if arg.is_empty() && takes.contains(Takes::NEEDS_ARG) {
            bail!("E471: Argument required: {}", self.text);
        }
        call.arg = match arg {
            [_, ..] if takes.contains(Takes::ONE_FILE) => ed.expand_file_name(arg)?,
            [_, ..] if takes.contains(Takes::FILES) => ed.expand_specials(arg, b" \t\\*?[{`$%#'\"|!<")?,
            _ => arg.into(),
        };
        Ok(call)
    }

    fn resolve_range(&self, ed: &mut Editor, call: &mut Invocation, takes: Takes, address: Address) -> Result<()> {
        let mut range = self.head.range.resolve(ed, address)?;
        if range.count == 0 && takes.contains(Takes::WHOLE) {
            (range.first, range.last) = (1, ed.last_address(address));
        } else if range.count == 0 && matches!(address, Address::Other | Address::Count) {
            (range.first, range.last) = (1, 1);
        } else if range.count > 0 {
            if range.first > range.last {
                let may_ask = ed.context.script == 0 && ed.is_interactive();
                let swaps = ed.messages.silent > 0
                    || may_ask && ed.ask("Backwards range given, OK to swap (y/n)?", "yn")? == Some('y');
                if !swaps {
                    bail!("E493: Backwards range given: {}", self.text);
                }
                (range.first, range.last) = (range.last, range.first);
            }
            let unbounded = matches!(address, Address::Other | Address::Count);
            let past_end = i64::from(takes.contains(Takes::PAST_END));
            let limit = if unbounded { i64::MAX } else { ed.last_address(address).max(1) + past_end };
            let needs_one = matches!(address, Address::Windows | Address::Tabs)
                && self.head.command.is_some()
                && !takes.contains(Takes::WHOLE);
            let names_no_buffer = address == Address::Buffers && range.last == 0;
            if range.first < 0 || names_no_buffer || range.last > limit || needs_one && self.head.range.is_all() {
                bail!("E16: Invalid range: {}", self.text);
            }
        }
        let least = i64::from(address == Address::Lines && !takes.contains(Takes::ZERO));
        (call.line1, call.line2, call.addresses) =
            (range.first.max(least) as usize, range.last.max(least) as usize, range.count);
        if address == Address::Lines && takes.contains(Takes::RANGE) {
            ed.update_folds();
            call.line1 = ed.win().closed_fold(call.line1).map_or(call.line1, |fold| fold.0);
            call.line2 = ed.win().closed_fold(call.line2).map_or(call.line2, |fold| fold.1);
        }
        Ok(())
    }
}

impl Editor {
    pub fn is_in_ex_mode(&self) -> bool {
        self.states.get() == Some(&ExMode::On)
    }

    fn check_permitted(&self, takes: Takes) -> Result<()> {
        if takes.contains(Takes::SWITCHES) {
            self.check_text_lock()?;
        }
        if takes.contains(Takes::MODIFIES) && !self.flag(opt::modifiable) {
            bail!("E21: Cannot make changes, 'modifiable' is off");
        }
        Ok(())
    }
}

fn take_plus_arguments<'a>(call: &mut Invocation, mut arg: &'a [u8]) -> Result<&'a [u8]> {
    while let Some(rest) = arg.strip_prefix(b"+") {
        let (word, after) = first_word(rest);
        match word.strip_prefix(b"+") {
            Some(option) => call.file_options.take(option)?,
            None if call.plus_command.is_some() => break,
            None => call.plus_command = Some(if word.is_empty() { "$".into() } else { word.into() }),
        }
        arg = after;
    }
    Ok(arg)
}

fn take_register<'a>(call: &mut Invocation, arg: &'a [u8], takes: Takes) -> &'a [u8] {
    let Some(name) = arg.first().map(|&byte| char::from(byte)) else { return arg };
    let puts = call.name.ends_with(b"put");
    if takes.contains(Takes::COUNT) && name.is_ascii_digit()
        || !(registers::is_writable(name) && name != '#' || puts && registers::is_readable(name))
    {
        return arg;
    }
    call.register = Some(name);
    skip_blanks(&arg[1..])
}

fn take_count<'a>(
    ed: &Editor,
    call: &mut Invocation,
    arg: &'a [u8],
    takes: Takes,
    address: Address,
) -> Result<&'a [u8]> {
    let is_separator = |at: usize| at > 0 && matches!(arg[at..], [b'\'', b'0'..=b'9', ..]);
    let (digits, rest) =
        arg.split_at((0..arg.len()).take_while(|&at| arg[at].is_ascii_digit() || is_separator(at)).count());
    let names_a_buffer = address == Address::Buffers && rest.first().is_some_and(|&byte| !is_blank(byte));
    if digits.is_empty() || names_a_buffer {
        return Ok(arg);
    }
    let count = show(digits).to_string().replace('\'', "").parse().unwrap_or(isize::MAX.cast_unsigned());
    if count == 0 && !takes.contains(Takes::ZERO) {
        bail!("E939: Positive count required");
    }
    if address == Address::Lines {
        call.line1 = call.line2;
        call.line2 = call.line2.saturating_add(count).saturating_sub(1).min(ed.buf().line_count());
        call.addresses += 1;
    } else {
        (call.line2, call.addresses) = (count, call.addresses.max(1));
    }
    Ok(skip_blanks(rest))
}
