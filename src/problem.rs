//! An input with the handbook's conventions applied, its derivatives taken, and its variable found.

use crate::budget::guarded;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Mark, Node};
use crate::order::Ordered;
use crate::syntax::dialect::{self, Dialect};
use crate::syntax::{
    Context, DERIVATIVE, Detection, OMITTED_ARGUMENT, OMITTED_MODULUS, Parser, Remarks,
    USUAL_VARIABLES, detect, relation,
};

/// Reads an expression in any accepted syntax.
///
/// ```
/// let tree = jacint::parse("JacobiSN[u, m]^2")?;
/// assert_eq!(tree.to_string(), "sn(u,sqrt(m))^2");
/// # Ok::<(), jacint::Error>(())
/// ```
pub fn parse(text: &str) -> Result<Expr> {
    let problem = Problem::parse(text, None)?;
    if problem.is_integral {
        return Err(Error::input("expected an expression, found an integral"));
    }
    Ok(problem.expression)
}

impl std::str::FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text)
    }
}

/// An input as it was read, with the variable and limits that its own notation gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The expression or integrand.
    pub expression: Expr,
    /// The lower and the upper limit.
    pub limits: Option<(Expr, Expr)>,
    /// Whether the input was written as an integral.
    pub is_integral: bool,
    /// The conventions applied in reading, for showing to the user.
    pub notes: Vec<String>,
    /// Readings that may not be what the author meant, to be shown wherever the answer goes.
    pub warnings: Vec<String>,
    /// What the input itself assumes, as in Mathematica's `Assumptions ->`.
    pub assumptions: Vec<Condition>,
    variable: Option<String>,
    dialect: Dialect,
    context: Context,
    /// Each subscripted symbol, with a tree that holds its indices.
    indexed: Vec<(String, Expr)>,
}

impl std::str::FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        relation::parse(text, &parse)
    }
}

impl Problem {
    /// Reads an input in any accepted syntax. `variable` is the one the user named, if any.
    pub fn parse(text: &str, variable: Option<&str>) -> Result<Self> {
        guarded(|| Self::read(text, variable, detect(text)))
    }

    /// The same in one of [`Problem::dialects`], for an input that does not show which it is in.
    pub fn parse_as(text: &str, variable: Option<&str>, dialect: &str) -> Result<Self> {
        let name = if dialect == "python" { "sympy" } else { dialect };
        let column = dialect::find(|column| column.name == name).ok_or_else(|| {
            Error::input(format!("unknown dialect `{dialect}`"))
                .with_help(format!("use {}", Self::dialects().join(", ")))
        })?;
        guarded(|| Self::read(text, variable, Detection::certain(column)))
    }

    /// The name of every dialect that is read.
    pub fn dialects() -> Vec<&'static str> {
        dialect::all().iter().map(|column| column.name).chain(["python"]).collect()
    }

    fn read(text: &str, variable: Option<&str>, detection: Detection) -> Result<Self> {
        let mut parser = Parser::new(text, detection)?;
        let statement = parser.statement()?;
        let (mut remarks, mut context) = (parser.remarks, Context::default());
        statement.expression.validate()?;
        context.take_in(&statement.expression, &remarks);
        let expression = context.settled(&statement.expression, &mut remarks)?;
        if expression != statement.expression {
            context.take_in(&expression, &remarks);
        }
        let mut problem = Self {
            expression,
            limits: None,
            is_integral: statement.is_integral,
            notes: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
            variable: statement.variable,
            dialect: parser.dialect,
            context,
            indexed: std::mem::take(&mut remarks.indexed),
        };
        match (variable.map(|name| problem.variable_named(name)).transpose()?, &problem.variable) {
            (Some(given), Some(written)) if given != *written => {
                return Err(Error::input(format!(
                    "the integral is over {written}, but the variable is given as {given}"
                )));
            }
            (Some(given), _) => problem.variable = Some(given),
            _ => {}
        }
        let mut needed = Vec::new();
        problem.expression =
            problem.differentiated(&problem.supply(&problem.expression)?, &mut needed)?;
        if let Some((from, to)) = &statement.limits {
            problem.limits = Some((
                problem.completed(from, &mut remarks)?,
                problem.completed(to, &mut remarks)?,
            ));
        }
        problem.notes = remarks.notes.into_iter().map(str::to_owned).collect();
        problem.warnings = remarks.warnings.into_iter().map(str::to_owned).collect();
        problem.warnings.extend(
            needed.iter().map(|condition| format!("the derivative holds where {condition}")),
        );
        for text in &statement.assumptions {
            let read = |value: &str| problem.related(value, Detection::certain(problem.dialect));
            needed.push(relation::parse(text, &read).map_err(|error| {
                Error::new(error.kind(), format!("in the assumptions: {error}"))
            })?);
        }
        Ok(Self { assumptions: needed, ..problem })
    }

    /// Reads a limit or a value that goes with this input: `K` there has this input's modulus.
    pub fn parse_related(&self, text: &str) -> Result<Expr> {
        guarded(|| self.related(text, detect(text)))
    }

    /// Reads the name of a symbol, spelled as this input or plain syntax would have it.
    pub fn parse_symbol(&self, text: &str) -> Result<Expr> {
        let own = (self.dialect != dialect::plain())
            .then(|| guarded(|| self.related(text, Detection::certain(self.dialect))));
        let is_used =
            |symbol: &Expr| symbol.as_symbol().is_some_and(|name| self.expression.depends_on(name));
        match (
            own.and_then(Result::ok).filter(|own| own.as_symbol().is_some()),
            self.parse_related(text),
        ) {
            (Some(own), Ok(plain)) if is_used(&own) || plain.as_symbol().is_none() => Ok(own),
            (Some(own), Err(_)) => Ok(own),
            (_, plain) => plain,
        }
    }

    fn related(&self, text: &str, detection: Detection) -> Result<Expr> {
        let symbols =
            if self.dialect.is_foreign() { self.expression.symbols() } else { Vec::new() };
        let mut parser = Parser::new(text, detection)?;
        parser.symbols = &symbols;
        let expression = parser.defined_expression()?;
        parser.finish()?;
        if expression.infinite_side().is_none() {
            expression.validate()?;
        }
        self.completed(&expression, &mut parser.remarks)
    }

    /// A tree that goes with this input, with the conventions applied.
    fn completed(&self, tree: &Expr, remarks: &mut Remarks) -> Result<Expr> {
        let mut context = self.context.clone();
        context.take_in(tree, remarks);
        self.differentiated(&self.supply(&context.settled(tree, remarks)?)?, &mut Vec::new())
    }

    /// Takes each derivative that the text wrote, and collects what those rest on.
    fn differentiated(&self, tree: &Expr, needed: &mut Vec<Condition>) -> Result<Expr> {
        let is_derivative =
            |part: &Expr| matches!(part.node(), Node::Opaque(name, _) if **name == *DERIVATIVE);
        let Some(call) = tree.find_marked(Mark::Opaque, &is_derivative) else {
            return Ok(tree.clone());
        };
        let [operand, variable, third] = &call.children().collect::<Vec<_>>()[..] else {
            return Err(Error::input("a derivative takes an expression, a variable and an order"));
        };
        let mut value = self.differentiated(operand, needed)?;
        let order = third.as_integer().and_then(|order| u32::try_from(order).ok());
        // A third argument that is no order is a second variable, and an order in a symbol is refused.
        let second = order.is_none().then_some((third, 1));
        for (variable, order) in [(variable, order.unwrap_or(1))].into_iter().chain(second) {
            let name =
                variable.as_symbol().filter(|name| second.is_none() || operand.depends_on(name));
            let name = name.ok_or_else(|| {
                Error::input(format!(
                    "a derivative needs a symbol and a whole order, not {}",
                    variable.quoted()
                ))
            })?;
            self.refuse_indexed_by(name)?;
            let derivative = crate::api::differentiate_with_conditions(
                &value,
                name,
                order,
                &crate::Options::default(),
            )?;
            needed.extend(
                derivative
                    .conditions
                    .into_iter()
                    .filter(|condition| !matches!(condition, Condition::NonZero(_))),
            );
            value = derivative.expression;
        }
        self.differentiated(&tree.replace(&|part| (part == call).then(|| value.clone())), needed)
    }

    /// With the variable in its index, a subscripted symbol is a function.
    fn refuse_indexed_by(&self, variable: &str) -> Result<()> {
        match self.indexed.iter().find(|(_, indices)| indices.depends_on(variable)) {
            Some((name, _)) => Err(Error::unsupported(format!(
                "the unknown function `{name}` depends on the variable"
            ))),
            None => Ok(()),
        }
    }

    fn variable_named(&self, text: &str) -> Result<String> {
        if matches!(text.as_bytes(), [b'a'..=b'z']) {
            return Ok(text.to_owned());
        }
        let name =
            self.parse_symbol(text).ok().and_then(|symbol| symbol.as_symbol().map(str::to_owned));
        name.ok_or_else(|| Error::input(format!("the variable must be a symbol, not `{text}`")))
    }

    /// Reads assumptions that go with this input, such as `0<p<q<2K, a>0`.
    pub fn parse_assumptions(&self, text: &str) -> Result<Condition> {
        relation::parse(text, &|value| self.parse_related(value))
    }

    /// The variable: as given, or else as the functions' arguments show it.
    pub fn variable(&self) -> Result<String> {
        let variable = self.likeliest_variable()?;
        self.refuse_indexed_by(&variable)?;
        Ok(variable)
    }

    fn likeliest_variable(&self) -> Result<String> {
        if let Some(variable) = &self.variable {
            return Ok(variable.clone());
        }
        let moduli = &self.context.moduli;
        let mut candidates = Vec::new();
        for argument in &self.context.arguments {
            candidates.extend(
                argument
                    .symbols()
                    .into_iter()
                    .filter(|name| !moduli.iter().any(|k| k.depends_on(name)))
                    .map(str::to_owned),
            );
        }
        if candidates.is_empty() {
            candidates.extend(
                self.expression
                    .symbols()
                    .into_iter()
                    .filter(|name| USUAL_VARIABLES.contains(name))
                    .map(str::to_owned),
            );
        }
        // In sech(u)·cos(w·u), only u is in every argument.
        if self.context.arguments.is_empty() {
            let is_missing = |name: &String| {
                self.expression
                    .find(&|part| {
                        part.as_quotient()
                            .is_some_and(|(_, argument, _)| !argument.depends_on(name))
                    })
                    .is_some()
            };
            if candidates.iter().filter(|name| !is_missing(name)).count() == 1 {
                candidates.retain(|name| !is_missing(name));
            }
        }
        candidates.order_by(Ord::cmp);
        candidates.dedup();
        // With no Jacobi function to show it, a lone symbol is the variable, and so is an x among several.
        if self.is_algebraic() {
            match self.expression.symbols()[..] {
                [only] => return Ok(only.to_owned()),
                ref all if all.contains(&"x") => return Ok("x".to_owned()),
                _ => {}
            }
        }
        let usual: Vec<&String> =
            candidates.iter().filter(|name| USUAL_VARIABLES.contains(&name.as_str())).collect();
        match (&candidates[..], &usual[..]) {
            ([], _) => Ok("u".to_owned()),
            ([only], _) | (_, &[only]) => Ok(only.clone()),
            _ => Err(Error::input(format!(
                "the variable is ambiguous: it could be {}",
                candidates.join(" or ")
            ))
            .with_help("name it with --var, or `var` in a request")),
        }
    }

    /// Whether there is a root of a sum, and no function of an argument and a modulus.
    fn is_algebraic(&self) -> bool {
        let is_radical =
            |part: &Expr| part.is_root() && part.find(&|inner| inner.terms().len() > 1).is_some();
        !self.expression.calls(Function::takes_modulus)
            && self.expression.find_marked(Mark::Root, &is_radical).is_some()
    }

    /// The variable, unless that is plainly a constant or the modulus, as in a derivative in k.
    fn omitted_argument(&self) -> Result<Expr> {
        let variable = self.variable()?;
        let is_constant = self.expression.depends_on(&variable)
            && !USUAL_VARIABLES.contains(&variable.as_str())
            && !self.is_integral;
        let written = self
            .context
            .arguments
            .first()
            .filter(|argument| argument.as_symbol().is_some())
            .cloned();
        Ok(if variable == "k" || is_constant {
            written.unwrap_or_else(|| Expr::symbol("u"))
        } else {
            Expr::symbol(&variable)
        })
    }

    /// Fills in omitted arguments and moduli from those that were written.
    fn supply(&self, expression: &Expr) -> Result<Expr> {
        let mut values = Vec::new();
        if expression.depends_on(OMITTED_ARGUMENT) {
            let variable = self.omitted_argument()?;
            if self.context.arguments.iter().any(|argument| *argument != variable) {
                return Err(Error::input("a function has no argument, and the others' arguments differ from the variable").with_help("write each argument"));
            }
            values.push((OMITTED_ARGUMENT, variable));
        }
        if expression.depends_on(OMITTED_MODULUS) {
            let moduli = &self.context.moduli;
            if moduli.len() > 1 {
                return Err(Error::input(
                    "a modulus is left out, and it is ambiguous which one is meant",
                )
                .with_help("write each modulus"));
            }
            values.push((
                OMITTED_MODULUS,
                moduli.first().cloned().unwrap_or_else(|| Expr::symbol("k")),
            ));
        }
        Ok(if values.is_empty() { expression.clone() } else { expression.substitute(&values) })
    }
}
