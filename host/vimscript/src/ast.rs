//! The syntax tree of legacy and Vim9 script.

use std::rc::Rc;

use tenon_editor::{Error, ex};
use tenon_text::Str;

use crate::parse::{Lines, Rest};

#[derive(Clone)]
pub enum Expr {
    Number(i64),
    Float(f64),
    String(Str),
    Blob(Vec<u8>),
    /// `$"..."`, or a line of an `eval` heredoc.
    Interpolation(Vec<Expr>),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    Variable(Name),
    Option(OptionName),
    Environment(Str),
    Register(u8),
    Lambda(Rc<Lambda>),
    Call(Box<Call>),
    /// A value followed by subscripts, members and calls.
    Chain(Box<Expr>, Vec<Step>),
    Parenthesized(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// `a ?? b`
    Falsy(Box<Expr>, Box<Expr>),
    Ternary(Box<[Expr; 3]>),
    Cast(TypeExpr, Box<Expr>),
    /// Text that does not parse. Legacy script reports it only when it is reached.
    Invalid(Error),
    /// An expression before text that does not parse. Its own errors come first.
    Spoiled(Box<Expr>, Error),
    /// The first operand on a line that continues a Vim9 command.
    OnLine(u32, Box<Expr>),
}

impl Expr {
    /// Without the note of its line.
    pub fn bare(&self) -> &Expr {
        if let Expr::OnLine(_, inner) = self { inner } else { self }
    }
}

/// The name of a variable or function, with its scope prefix.
#[derive(Clone)]
pub enum Name {
    Plain(Str),
    /// `a_{expr}_b`: the parts are joined when the name is used.
    Curly(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionScope {
    Effective,
    Local,
    Global,
}

#[derive(Clone)]
pub struct OptionName {
    pub name: Str,
    pub scope: OptionScope,
}

/// A call of a function by its name.
#[derive(Clone)]
pub struct Call {
    pub name: Name,
    pub type_arguments: Vec<TypeExpr>,
    pub arguments: Vec<Expr>,
}

#[derive(Clone)]
pub enum Step {
    Index(Expr),
    Slice(Option<Expr>, Option<Expr>),
    /// `.name`, which legacy script reads as a concatenation unless it follows a Dictionary.
    Member(Str),
    /// `<T>` after the name of a generic function.
    Instantiate(Vec<TypeExpr>),
    Call(Vec<Expr>),
    /// `->name(arguments)`
    Method(Call),
    /// `->(expression)(arguments)`, `->{lambda}(arguments)` or `->dict.member(arguments)`
    MethodValue(Expr, Vec<Expr>),
    /// The method after this is on a line of its own.
    Line(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Minus,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concatenate,
    ShiftLeft,
    ShiftRight,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Modulo => "%",
            Self::Concatenate => ".",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    Matches,
    DoesNotMatch,
    Is,
    IsNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub relation: Relation,
    /// `None` follows 'ignorecase'.
    pub ignore_case: Option<bool>,
}

/// A type as it is written; names are resolved by the compiler.
#[derive(Clone)]
pub enum TypeExpr {
    Named(Str),
    List(Box<TypeExpr>),
    Dict(Box<TypeExpr>),
    Object(Box<TypeExpr>),
    Tuple { items: Vec<TypeExpr>, rest: Option<Box<TypeExpr>> },
    Func(Box<FuncTypeExpr>),
}

#[derive(Clone, Default)]
pub struct FuncTypeExpr {
    /// `None` accepts any arguments.
    pub parameters: Option<Vec<TypeExpr>>,
    pub required: usize,
    pub rest: Option<TypeExpr>,
    pub result: Option<TypeExpr>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Str,
    pub declared: Option<TypeExpr>,
    /// The default value and its text, for listings.
    pub default: Option<Rc<(Expr, Str)>>,
    /// `this.name` in a constructor.
    pub sets_member: bool,
}

#[derive(Clone, Default)]
pub struct Header {
    pub type_parameters: Vec<Str>,
    pub parameters: Vec<Parameter>,
    /// `...` or `...name: list<T>`
    pub rest: Option<Parameter>,
    pub result: Option<TypeExpr>,
    /// A legacy lambda that names neither `v:key` nor `v:val`.
    pub ignores_item_variables: bool,
}

#[derive(Clone)]
pub enum Body {
    Expression(Expr),
    /// Lines that are parsed when the function is first needed.
    Lines(Lines),
}

pub struct Lambda {
    pub header: Rc<Header>,
    pub body: Body,
    pub vim9: bool,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u8 {
        const ABORT = 1;
        const RANGE = 1 << 1;
        const DICT = 1 << 2;
        const CLOSURE = 1 << 3;
        /// Defined with `:def`.
        const DEF = 1 << 4;
    }
}

pub struct FunctionDefinition {
    /// A variable-like name, or a chain that ends in a Dictionary member.
    pub name: Expr,
    pub replace: bool,
    pub exported: bool,
    pub attributes: Attributes,
    pub header: Rc<Header>,
    pub body: Lines,
}

/// One place that an assignment or a `:for` fills.
#[derive(Clone)]
pub struct Target {
    pub place: Expr,
    pub declared: Option<TypeExpr>,
    /// The text of the place, for messages.
    pub text: Str,
}

#[derive(Clone)]
pub enum Targets {
    One(Target),
    Unpack { items: Vec<Target>, rest: Option<Target> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Var,
    Final,
    Const,
}

#[derive(Clone)]
pub struct Assignment {
    /// `None` for `:let` and for a Vim9 assignment to something that exists.
    pub binding: Option<Binding>,
    pub exported: bool,
    pub targets: Targets,
    pub operator: Option<BinaryOp>,
    pub value: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Echo,
    EchoN,
    Message,
    Error,
    Execute,
}

pub type Block = Vec<Statement>;

pub struct Branch {
    pub line: usize,
    pub condition: Expr,
    pub body: Block,
}

pub struct Catch {
    pub pattern: Option<Str>,
    pub body: Block,
}

pub struct Import {
    pub path: Expr,
    /// The path and what follows it, for messages.
    pub text: Str,
    pub alias: Option<Str>,
    pub autoload: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Class,
    Abstract,
    Interface,
    Enum,
}

pub struct FieldDefinition {
    pub line: usize,
    pub name: Str,
    pub is_static: bool,
    pub public: bool,
    pub binding: Binding,
    pub declared: Option<TypeExpr>,
    pub value: Option<Expr>,
}

pub struct MethodDefinition {
    pub line: usize,
    pub name: Str,
    pub is_static: bool,
    pub header: Rc<Header>,
    /// `None` for an abstract method, and in an interface.
    pub body: Option<Lines>,
}

/// A value of an enum: a call of its constructor.
pub struct Variant {
    pub name: Str,
    pub type_arguments: Vec<TypeExpr>,
    pub arguments: Vec<Expr>,
}

pub struct ClassDefinition {
    pub kind: ClassKind,
    pub name: Str,
    pub exported: bool,
    pub extends: Option<Str>,
    pub implements: Vec<Str>,
    pub variants: Vec<Variant>,
    pub fields: Vec<FieldDefinition>,
    pub methods: Vec<MethodDefinition>,
    pub last_line: usize,
}

pub struct Statement {
    /// Counted from the start of the file.
    pub line: usize,
    /// The full name of the command, which errors that are caught carry.
    pub command: Str,
    /// Whether a `|` rather than a line break comes before it.
    pub after_bar: bool,
    /// Where it starts in its line; `None` for what follows the modifiers of another.
    pub column: Option<usize>,
    pub kind: StatementKind,
}

pub enum Redirection {
    End,
    Variable { target: Target, append: bool },
    Register { name: char, append: bool },
    File { name: Str, append: bool, replace: bool },
}

pub enum StatementKind {
    Invalid(Error),
    /// A block whose end is missing. It runs, and then the error is given.
    Unclosed(Box<StatementKind>, Error),
    /// A command of the editor.
    Ex(Rc<ex::Statement>),
    Modified(ex::Modifiers, Box<Statement>),
    /// After `:vim9cmd` (true) or `:legacy`.
    Dialect(bool, Box<Statement>),
    Assign(Box<Assignment>),
    ListVariables(Vec<Target>),
    Unlet {
        targets: Vec<Target>,
        quiet: bool,
    },
    Lock {
        targets: Vec<Target>,
        depth: usize,
        locked: bool,
    },
    /// With the text of the expressions.
    Output(Output, Vec<Expr>, Rest),
    EchoHighlight(Str),
    Evaluate(Expr),
    /// `:call` in Vim9 script. Outside a `:def` it finds a global function that is named without `g:`.
    Vim9Call(Expr),
    CallOverRange(ex::RangeSpec, Expr),
    Defer(Expr),
    Return(Option<Expr>),
    Throw(Expr),
    If(Vec<Branch>, Option<Block>),
    While(Branch),
    /// The condition of the branch gives the items.
    For(Targets, Branch),
    Try(Block, Vec<Catch>, Option<Block>),
    Scope(Block),
    Break,
    Continue,
    Finish,
    Function(Rc<FunctionDefinition>),
    /// With the pattern that their names must match.
    ListFunctions(Option<Str>),
    ShowFunction(Expr),
    DeleteFunction {
        name: Expr,
        quiet: bool,
    },
    Redirect(Redirection),
    Vim9Script {
        clear: bool,
    },
    ScriptVersion(u8),
    ScriptEncoding(Str),
    Import(Import),
    Class(Rc<ClassDefinition>),
    TypeAlias {
        name: Str,
        target: TypeExpr,
        exported: bool,
    },
    CompileFunctions(Str),
}
