//! The handbook's letters K, E, F, Z and Π, and the arguments and moduli that it leaves out. What
//! they mean depends on the rest of the input, so they are settled once all of it has been read.

use super::calls::{OMITTED_ARGUMENT, OMITTED_MODULUS, complement};
use super::foreign::of_jacobi_amplitude;
use super::parser::Remarks;
use crate::error::{Error, Result};
use crate::expr::Mark;
use crate::expr::{Expr, Family, Function, Node};

/// How a lettered call was written.
pub struct Lettered {
    pub letter: String,
    pub is_primed: bool,
    pub barred: bool,
    pub first_apart: bool,
    pub is_typeset: bool,
}

const PREFIX: &str = "\0lettered ";

impl Lettered {
    /// A host's function whose name holds all of this.
    pub fn placeholder(&self, arguments: Vec<Expr>) -> Expr {
        let flags = [
            (self.is_primed, '\''),
            (self.barred, '|'),
            (self.first_apart, ';'),
            (self.is_typeset, '\\'),
        ];
        let marks: String =
            flags.iter().filter(|(is_set, _)| *is_set).map(|(_, mark)| mark).collect();
        Expr::opaque(&format!("{PREFIX}{}{marks}", self.letter), arguments)
    }

    fn of(part: &Expr) -> Option<(Self, &[Expr])> {
        let Node::Opaque(name, arguments) = part.node() else { return None };
        let text = name.strip_prefix(PREFIX)?;
        let letter = text.trim_end_matches(|mark: char| !mark.is_alphabetic()).to_owned();
        let has = |mark| text.contains(mark);
        Some((
            Self {
                letter,
                is_primed: has('\''),
                barred: has('|'),
                first_apart: has(';'),
                is_typeset: has('\\'),
            },
            arguments,
        ))
    }

    fn ambiguous(&self, help: &str) -> Error {
        Error::input(format!("`{}(…)` is ambiguous here", self.letter)).with_help(help)
    }
}

/// What the calls whose meaning is certain say about the others.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub arguments: Vec<Expr>,
    /// Those of the Jacobi functions, with k for k′.
    pub moduli: Vec<Expr>,
    /// Those of F(φ,k) and the like.
    amplitudes: Vec<Expr>,
    other_moduli: Vec<Expr>,
    has_parameter: bool,
}

fn add(list: &mut Vec<Expr>, value: &Expr) {
    list.extend((!list.contains(value)).then(|| value.clone()));
}

impl Context {
    pub fn take_in(&mut self, tree: &Expr, remarks: &Remarks) {
        self.has_parameter |= remarks.has_parameter;
        let unprimed = |k: &Expr| {
            remarks
                .primed
                .iter()
                .find(|&symbol| complement(symbol.clone()) == *k)
                .unwrap_or(k)
                .clone()
        };
        let mut note = |part: &Expr| {
            if let Some((argument, k)) = part.argument_and_modulus() {
                if argument.as_symbol() != Some(OMITTED_ARGUMENT) {
                    add(&mut self.arguments, argument);
                }
                if !k.depends_on(OMITTED_MODULUS) {
                    add(&mut self.moduli, &unprimed(k));
                }
            } else if let Some((call, [first, .., last])) =
                Lettered::of(part).filter(|(call, _)| call.letter != "K")
            {
                add(
                    &mut self.other_moduli,
                    &if call.barred { Expr::modulus_of_parameter(last) } else { unprimed(last) },
                );
                if call.letter == "F" {
                    add(&mut self.amplitudes, first);
                }
            }
        };
        tree.visit_calls_and(Mark::Opaque, &mut note);
    }

    /// The tree with each lettered call as the function that it is.
    pub fn settled(&self, tree: &Expr, remarks: &mut Remarks) -> Result<Expr> {
        if !tree.has(Mark::Opaque) {
            return Ok(tree.clone());
        }
        let mut failure = None;
        let inner = tree.map_children(|child| {
            self.settled(child, remarks).unwrap_or_else(|error| {
                failure.get_or_insert(error);
                child.clone()
            })
        });
        match (failure, Lettered::of(&inner)) {
            (Some(error), _) => Err(error),
            (_, Some((call, arguments))) => self.meaning(&call, arguments.to_vec(), remarks),
            _ => Ok(inner),
        }
    }

    fn meaning(
        &self,
        call: &Lettered,
        mut values: Vec<Expr>,
        remarks: &mut Remarks,
    ) -> Result<Expr> {
        if let Some(m) = values.last_mut().filter(|_| call.barred) {
            *m = Expr::modulus_of_parameter(m);
        }
        let mut noted = |note: &'static str, function: Function, arguments: &[&Expr]| {
            remarks.notes.extend((!remarks.notes.contains(&note)).then_some(note));
            Ok(of_jacobi_amplitude(Expr::call(function, arguments.iter().copied().cloned())))
        };
        let omitted = Expr::symbol(OMITTED_MODULUS);
        let (first, k) = (values.first().unwrap_or(&omitted), values.get(1).unwrap_or(&omitted));
        match (call.letter.as_str(), &values[..]) {
            ("K" | "E", [only])
                if call.letter == "K" || call.is_primed || self.is_modulus(only) =>
            {
                let k = self.modulus_written_as(only, call)?;
                let k = if call.is_primed { complement(k) } else { k };
                match call.letter.as_str() {
                    "K" => noted("K(…) is the complete integral", Function::EllipticK, &[&k]),
                    _ => noted("E(k) is the complete integral", Function::EllipticE, &[&k]),
                }
            }
            _ if call.is_primed => Err(Error::input("a prime is understood only in k', K' and E'")),
            ("E", [only])
                if !self.is_amplitude(only)
                    && (only.symbols().is_empty()
                        || only.symbols() == ["m"]
                        || only.calls(Function::takes_argument)) =>
            {
                Err(call.ambiguous("write EllipticE(k) with the modulus k, epsilon(u,k), or E*(…)"))
            }
            ("E" | "F", [first, second])
                if matches!(first.as_symbol(), Some("k" | "m")) && self.is_amplitude(second) =>
            {
                Err(call.ambiguous("write the amplitude first, as in LegendreF(phi,k)"))
            }
            ("F", [only]) if !self.is_amplitude(only) => Err(super::calls::unknown_function("F")),
            ("F", [_] | [_, _]) => noted("F(φ,k) is LegendreF", Function::LegendreF, &[first, k]),
            ("E", [_] | [_, _])
                if self.is_amplitude(first)
                    || (values.len() == 2
                        && !self.is_argument(first)
                        && (call.is_typeset || call.barred || first.is_numeric())) =>
            {
                noted("E(φ,k) is LegendreE", Function::LegendreE, &[first, k])
            }
            ("E", [_] | [_, _]) => noted("E(u) is epsilon(u,k)", Function::Epsilon, &[first, k]),
            ("Z", [_] | [_, _]) if self.is_amplitude(first) => {
                let argument = of_jacobi_amplitude(Expr::call(
                    Function::LegendreF,
                    [first.clone(), k.clone()],
                ));
                noted("Z(φ,k) is zeta at the amplitude φ", Function::Zeta, &[&argument, k])
            }
            ("Z", [_] | [_, _]) => noted("Z(u) is zeta(u,k)", Function::Zeta, &[first, k]),
            ("Pi", [n, k]) if !self.is_amplitude(n) && !self.is_argument(n) => {
                noted("Π(n,k) is the complete integral", Function::EllipticPi, &[n, k])
            }
            ("Pi", [n, amplitude, k])
                if call.first_apart && !self.is_argument(amplitude)
                    || (self.is_amplitude(amplitude)
                        && !self.is_amplitude(n)
                        && !self.is_argument(n)) =>
            {
                noted("Π(n;φ,k) is LegendrePi(φ,n,k)", Function::LegendrePi, &[amplitude, n, k])
            }
            ("Pi", [n, u, k]) if call.first_apart => {
                noted("Π(n;u,k) is Pi(u,n,k)", Function::Pi, &[u, n, k])
            }
            ("Pi", [amplitude, n, k]) if self.is_amplitude(amplitude) => {
                noted("Π(φ,n,k) is LegendrePi", Function::LegendrePi, &[amplitude, n, k])
            }
            ("Pi", [u, n, k]) if self.is_argument(u) => {
                noted("Π(u,n,k) is Pi", Function::Pi, &[u, n, k])
            }
            ("Pi", [_, _] | [_, _, _]) => {
                Err(call.ambiguous("write Pi(u,n,k), LegendrePi(phi,n,k) or EllipticPi(n,k)"))
            }
            (letter, _) => {
                Err(Error::input(format!("{letter} does not take {} arguments", values.len())))
            }
        }
    }

    fn all_moduli(&self) -> impl Iterator<Item = &Expr> {
        self.moduli.iter().chain(&self.other_moduli)
    }

    /// Whether a lone argument of E is a modulus or a parameter, and not a u.
    fn is_modulus(&self, value: &Expr) -> bool {
        let is_of_modulus = |name: &&str| {
            ["k", "kappa"].contains(name) || self.all_moduli().any(|k| k.depends_on(name))
        };
        let is_written = self.all_moduli().any(|k| k == value || k.powi(2) == *value);
        let symbols = value.symbols();
        !self.arguments.contains(value)
            && !value.calls(Function::takes_modulus)
            && (is_written || (!symbols.is_empty() && symbols.iter().all(is_of_modulus)))
    }

    /// The modulus that the argument of K or E stands for.
    fn modulus_written_as(&self, value: &Expr, call: &Lettered) -> Result<Expr> {
        let is_modulus = self.all_moduli().any(|k| k == value || complement(k.clone()) == *value);
        let is_parameter = self
            .all_moduli()
            .any(|k| k.powi(2) == *value || Expr::integer(1) - k.powi(2) == *value);
        match (self.has_parameter, is_modulus, is_parameter) {
            (true, _, true) => Ok(Expr::modulus_of_parameter(value)),
            (_, true, _) => Ok(value.clone()),
            (false, _, false) if value.symbols() != ["m"] && !value.calls(Function::takes_argument) => Ok(value.clone()),
            _ => Err(call.ambiguous(&format!("write Elliptic{0}(k) with the modulus k, Elliptic{0}[m] with the parameter, or {0}*(…)", call.letter))),
        }
    }

    fn is_argument(&self, value: &Expr) -> bool {
        value.depends_on("u")
            || value.calls(|function| function == Function::EllipticK)
            || self.arguments.iter().any(|known| {
                known == value
                    || known.symbols().iter().any(|name| {
                        value.depends_on(name) && super::names::USUAL_VARIABLES.contains(name)
                    })
            })
    }

    /// Whether a value is plainly an angle.
    fn is_amplitude(&self, value: &Expr) -> bool {
        let is_angle = |part: &Expr| match part.node() {
            Node::Symbol(name) => {
                ["phi", "theta", "psi"].iter().any(|angle| name.starts_with(angle))
            }
            Node::Call(function, _) => {
                *function == Function::Am || function.family() == Family::Inverse
            }
            other => *other == Node::Pi,
        };
        let is_am = matches!(value.as_call(), Some((Function::Am, _)));
        is_am
            || self.amplitudes.contains(value)
            || (!self.arguments.contains(value)
                && !value.depends_on("u")
                && value.find(&is_angle).is_some())
    }
}
