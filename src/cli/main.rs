//! The `jacint` command. It uses the library's public API only.

mod allocator;
mod arguments;
mod claims;
mod files;
mod gather;
mod lines;
mod parallel;
mod plot;
mod repl;
mod show;
mod split;
mod status;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command, Settings};
use clap::CommandFactory;
use jacint::protocol::Request;
use jacint::{Error, ErrorKind};
use status::BAD_INPUT;

#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

fn main() -> ExitCode {
    let Arguments { command, settings } = Arguments::read();
    match run(command, &settings) {
        Ok(status) => status.into(),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            show::report(&Error::new(ErrorKind::Input, error.to_string()), "");
            BAD_INPUT.into()
        }
    }
}

fn run(command: Command, settings: &Settings) -> io::Result<u8> {
    match command {
        Command::Batch { file } => files::batch(file.as_deref(), settings),
        Command::Check { file, plot } => files::check(
            file.as_deref(),
            settings,
            if plot { claims::Detail::Plotted } else { claims::Detail::Words },
        ),
        Command::Plot(drawing) => drawing.draw(settings),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "jacint", &mut script);
            io::stdout().write_all(&script).map(|()| 0)
        }
        Command::Solve(task) => match task.request(settings) {
            (request, true) => show::solve(&request, settings).map(|(status, _)| status),
            (request, false) => many(request, settings),
        },
    }
}

fn many(template: Request, settings: &Settings) -> io::Result<u8> {
    if io::stdin().is_terminal() {
        repl::run(template, settings.clone())
    } else {
        files::one_a_line(&template, settings)
    }
}
