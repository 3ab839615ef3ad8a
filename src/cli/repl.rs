//! The interactive session.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use jacint::protocol::{Operation, Request};
use jacint::{Budget, Error, ErrorKind, Expr, Function};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::arguments::{Settings, assignments, format_names};
use crate::show;

const HELP: &str = "\
Type an integrand, such as  sn^2 cn  or  1/(1+a*cn(u,k))  or  int(cn^4, u, 0, 2K).
`ans` is the last answer. Tab completes, Ctrl-C cancels, Ctrl-D leaves.

  :integrate EXPR   :diff EXPR   :simplify EXPR   :series EXPR   :eval EXPR

  :format FORMATS
  :form legendre|carlson
  :steps on|off      :numeric on|off
  :var NAME          :at k=1/2,u=3      :about POINT     (with no value: unset)
  :assume a>b>0      :near a=1/2,x=3                      (with no value: unset)
  :order N           :digits N
  :help              :quit";

const WORDS: &str = ":integrate :diff :simplify :series :eval :format :form :steps :numeric :var :at :assume :near :about :order :digits \
    :help :quit legendre carlson ans sqrt";

struct Completion;

impl rustyline::completion::Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..position].trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == ':').len();
        let words = WORDS
            .split_whitespace()
            .chain(format_names())
            .chain(Function::ALL.iter().map(|function| function.name()));
        Ok((
            start,
            words
                .filter(|word| word.starts_with(&line[start..position]))
                .map(str::to_owned)
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}

fn history_file() -> Option<PathBuf> {
    let state =
        std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("jacint");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

struct Session {
    template: Request,
    settings: Settings,
    last: Option<Expr>,
    /// The budget of the running computation, for Ctrl-C to cancel.
    running: Arc<Mutex<Budget>>,
}

pub fn run(template: Request, settings: Settings) -> io::Result<u8> {
    let config =
        Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor =
        Editor::<Completion, FileHistory>::with_config(config).map_err(io::Error::other)?;
    editor.set_helper(Some(Completion));
    // The session works without a history file.
    let history = history_file().inspect(|file| drop(editor.load_history(file)));
    let mut session = Session { template, settings, last: None, running: Arc::default() };
    let running = session.running.clone();
    ctrlc::set_handler(move || running.lock().iter().for_each(|budget| budget.cancel()))
        .map_err(io::Error::other)?;
    writeln!(io::stdout(), "jacint {}. Type an integrand, or :help.", env!("CARGO_PKG_VERSION"))?;
    loop {
        match editor.readline("∫ ") {
            Ok(line) if [":quit", ":q", "quit", "exit"].contains(&line.trim()) => return Ok(0),
            Ok(line) if line.trim().is_empty() => {}
            Ok(line) => {
                history.iter().for_each(|file| drop(editor.append_history(file)));
                session.obey(line.trim())?;
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => return Ok(0),
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}

impl Session {
    fn obey(&mut self, line: &str) -> io::Result<()> {
        let (command, rest) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(command, rest)| (command, rest.trim()));
        let operations = [
            Operation::Integrate,
            Operation::Diff,
            Operation::Simplify,
            Operation::Series,
            Operation::Eval,
        ];
        match operations
            .into_iter()
            .find(|operation| command == format!(":{operation:?}").to_lowercase())
        {
            Some(operation) => self.solve(operation, if rest.is_empty() { "ans" } else { rest }),
            None if [":help", "help", "?"].contains(&line) => {
                writeln!(io::stdout(), "{}", HELP.replace("FORMATS", &format_names().join("|")))
            }
            None if line.starts_with(':') => {
                self.set(command, rest).unwrap_or_else(|message| {
                    show::report(&Error::new(ErrorKind::Input, message), "")
                });
                Ok(())
            }
            None => self.solve(self.template.op, line),
        }
    }

    fn set(&mut self, command: &str, value: &str) -> Result<(), String> {
        let switch = || {
            ["off", "on"]
                .iter()
                .position(|word| *word == value)
                .map(|at| at == 1)
                .ok_or_else(|| format!("{command} takes on or off"))
        };
        let number =
            || value.parse().map(Some).map_err(|_| format!("{command} takes a whole number"));
        let pairs = || {
            if value.is_empty() {
                Ok(Vec::new())
            } else {
                assignments(value).map(|list| list.pairs)
            }
        };
        let text = (!value.is_empty()).then(|| value.to_owned());
        match command {
            ":format" => {
                let name = value.to_lowercase();
                if !format_names().contains(&name.as_str()) {
                    return Err(format!("unknown format `{value}`; :help lists them"));
                }
                self.settings.format = Some(name);
            }
            ":form" => {
                self.template.options.form =
                    value.parse().map_err(|error: Error| error.to_string())?
            }
            ":steps" => self.template.options.steps = switch()?,
            ":numeric" => self.template.numeric = switch()?,
            ":var" => self.template.var = text,
            ":about" => self.template.about = text,
            ":at" => self.template.at = pairs()?,
            ":near" => self.template.near = pairs()?,
            ":assume" => self.template.assume = Vec::from_iter(text),
            ":order" => self.template.order = number()?,
            ":digits" => self.template.digits = number()?,
            _ => return Err(format!("unknown command `{command}`; :help lists them")),
        }
        Ok(())
    }

    fn solve(&mut self, operation: Operation, text: &str) -> io::Result<()> {
        let mut request = self.template.clone();
        (request.op, request.expr, request.options.budget) =
            (operation, text.to_owned(), self.settings.budget());
        if text.split(|c: char| !c.is_ascii_alphabetic() && c != '_').any(|word| word == "ans") {
            let Some(last) = &self.last else {
                show::report(
                    &Error::new(ErrorKind::Input, "there is no last answer for `ans` yet"),
                    "",
                );
                return Ok(());
            };
            request.at.push(("ans".to_owned(), last.to_string()));
        }
        self.running
            .lock()
            .iter_mut()
            .for_each(|running| **running = request.options.budget.clone());
        self.last = show::solve(&request, &self.settings)?.1.or(self.last.take());
        writeln!(io::stdout())
    }
}
