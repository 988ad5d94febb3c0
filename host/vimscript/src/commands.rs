//! The rows of the commands that the engine compiles itself.

use tenon_editor::ex::ExCommand;

const fn row(spelling: &'static str, doc: &'static str) -> ExCommand {
    ExCommand::script(spelling, doc)
}

const fn takes_expression(spelling: &'static str, doc: &'static str) -> ExCommand {
    row(spelling, doc).complete("expression")
}

pub static COMMANDS: &[ExCommand] = &[
    row("let", "Sets a variable, option, register or environment variable, or lists variables.").complete("var"),
    row("cons[t]", "Makes a variable that cannot be changed, nor can its value.").complete("var"),
    row("va[r]", "Declares a Vim9 variable."),
    row("final", "Declares a Vim9 variable that cannot be assigned again."),
    row("unl[et]", "Removes variables or items.").complete("var"),
    row("lockv[ar]", "Locks variables against change.").complete("var"),
    row("unlo[ckvar]", "Undoes :lockvar.").complete("var"),
    takes_expression("if", "Runs the commands up to :else, :elseif or :endif when an expression is true."),
    takes_expression("elsei[f]", "Another condition of an :if."),
    row("el[se]", "The commands to run when no condition of an :if is true."),
    row("en[dif]", "Ends an :if."),
    takes_expression("wh[ile]", "Repeats the commands up to :endwhile while an expression is true."),
    row("endw[hile]", "Ends a :while."),
    takes_expression("for", "Runs the commands up to :endfor for each item of a List, Tuple, Blob or String."),
    row("endfo[r]", "Ends a :for."),
    row("brea[k]", "Leaves the innermost loop."),
    row("con[tinue]", "Starts the next turn of the innermost loop."),
    row("try", "Starts commands whose errors and exceptions can be caught."),
    row("cat[ch]", "Handles the exceptions of a :try that match a pattern."),
    row("fina[lly]", "Commands that run however a :try ends."),
    row("endt[ry]", "Ends a :try."),
    takes_expression("th[row]", "Throws an exception."),
    row("fu[nction]", "Defines a legacy function, or lists functions.").complete("function"),
    row("endf[unction]", "Ends a :function."),
    row("def", "Defines a Vim9 function, or lists functions.").complete("function"),
    row("endd[ef]", "Ends a :def."),
    row("defc[ompile]", "Compiles the Vim9 functions of this script now, to show their errors."),
    row("delf[unction]", "Deletes a function.").complete("function"),
    takes_expression("retu[rn]", "Returns from a function."),
    row("cal[l]", "Calls a function.").complete("function"),
    takes_expression("defe[r]", "Calls a function when the running one ends."),
    takes_expression("ev[al]", "Evaluates an expression and drops its value."),
    takes_expression("exe[cute]", "Runs the commands that expressions give."),
    takes_expression("ec[ho]", "Shows the values of expressions."),
    takes_expression("echon", "As :echo, with no line break or spaces."),
    takes_expression("echom[sg]", "As :echo, and keeps the text for :messages."),
    takes_expression("echow[indow]", "As :echomsg."),
    takes_expression("echoc[onsole]", "As :echomsg."),
    takes_expression("echoe[rr]", "Gives the values of expressions as an error."),
    row("echoh[l]", "Sets the highlight group of later :echo commands.").complete("highlight"),
    row("redi[r]", "Copies messages to a variable, register or file, until `:redir END`."),
    row("fini[sh]", "Stops sourcing this script."),
    row("scriptv[ersion]", "Chooses the version of legacy syntax for this script."),
    row("scripte[ncoding]", "Names the encoding of the rest of this script."),
    row("vim9s[cript]", "Marks this script as Vim9 script."),
    row("imp[ort]", "Makes what another script exports available."),
    row("exp[ort]", "Lets other scripts import a variable, function or type."),
    row("class", "Defines a class."),
    row("abs[tract]", "Defines a class that can only be extended."),
    row("interface", "Defines an interface."),
    row("enum", "Defines an enum."),
    row("type", "Gives a type another name."),
];

pub fn takes_bang(name: &[u8]) -> bool {
    matches!(
        name,
        b"unlet" | b"lockvar" | b"unlockvar" | b"function" | b"def" | b"delfunction" | b"redir" | b"defcompile"
    )
}
