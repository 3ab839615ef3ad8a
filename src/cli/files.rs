//! The three commands that read many lines: batch, check, and one expression a line.

use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use jacint::protocol::{self, Request};
use jacint::{Error, Format};

use crate::arguments::Settings;
use crate::gather::Gathered;
use crate::lines::{Layout, Line, Lines};
use crate::status::{BAD_INPUT, BUG, Reply, UNANSWERED, exit_status};
use crate::{claims, parallel, show};

/// Shorter files are done before a progress bar could be read.
const LONG_FILE_BYTES: u64 = 16 << 10;

/// What to do when the reader of the output has gone.
#[derive(Clone, Copy, PartialEq)]
enum ClosedOutput {
    Stop,
    /// The exit status is a verdict, so go on until one line has failed.
    Decide,
}

/// Answers every line, and returns the set of statuses that occurred.
fn each_line(
    file: Option<&Path>,
    settings: &Settings,
    closed: ClosedOutput,
    layout: Layout,
    work: impl Fn(Line) -> Reply + Sync,
) -> io::Result<Vec<u8>> {
    let mut bar = ProgressBar::hidden();
    let source: Box<dyn Read + Send> = match file.filter(|&path| path != "-") {
        None => Box::new(io::stdin()),
        Some(path) => {
            let named = |error: io::Error| {
                io::Error::other(format!("cannot read {}: {error}", path.display()))
            };
            let (file, metadata) = File::open(path)
                .and_then(|file| file.metadata().map(|metadata| (file, metadata)))
                .map_err(named)?;
            if metadata.is_dir() {
                return Err(named(io::ErrorKind::IsADirectory.into()));
            }
            if metadata.len() > LONG_FILE_BYTES
                && io::stderr().is_terminal()
                && !io::stdout().is_terminal()
            {
                bar = ProgressBar::new(metadata.len()).with_style(
                    ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
                        .map_err(io::Error::other)?,
                );
            }
            Box::new(bar.wrap_read(file))
        }
    };
    let mut statuses = Vec::new();
    let jobs =
        settings.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let is_undecided = |result: &io::Result<()>| {
        closed == ClosedOutput::Decide
            && result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    let result = Gathered::run(|output| {
        let mut lines = Lines::new(BufReader::new(output.watching(source)), layout);
        let emit = |reply: Reply| {
            statuses.extend(Some(reply.status).filter(|status| !statuses.contains(status)));
            for remark in reply.remarks {
                output.flush();
                bar.suspend(|| writeln!(io::stderr(), "{remark}")).ok();
            }
            let written = output.write_line(&reply.text);
            if is_undecided(&written) && !statuses.contains(&UNANSWERED) { Ok(()) } else { written }
        };
        parallel::in_order(jobs, || lines.next_line(), work, emit)
    });
    bar.finish_and_clear();
    if is_undecided(&result) { Ok(statuses) } else { result.map(|()| statuses) }
}

/// The replies carry their own statuses, so the command itself succeeds.
pub fn batch(file: Option<&Path>, settings: &Settings) -> io::Result<u8> {
    let budget = settings.budget();
    let answer = |line: Line| Reply {
        text: line.text.map_or_else(protocol::refusal, |text| protocol::answer(&text, &budget)),
        ..Reply::default()
    };
    each_line(file, settings, ClosedOutput::Stop, Layout::MayBeArray, answer).map(|_| 0)
}

/// A wrong claim counts for more than a line that could not be read.
pub fn check(file: Option<&Path>, settings: &Settings, detail: claims::Detail) -> io::Result<u8> {
    let statuses = each_line(file, settings, ClosedOutput::Decide, Layout::Lines, |line| {
        claims::judge(line, settings, detail)
    })?;
    Ok([BUG, UNANSWERED, BAD_INPUT]
        .into_iter()
        .find(|status| statuses.contains(status))
        .unwrap_or(0))
}

/// A line with no answer leaves a comment in its place, so that the output stays in step.
pub fn one_a_line(template: &Request, settings: &Settings) -> io::Result<u8> {
    let format = settings.format();
    let answer = |line: Line| {
        let request = line.text.map(|text| {
            let mut request = template.clone();
            request.expr = text;
            request
        });
        let numbered = |text: String| format!("line {}: {text}", line.number);
        match (request, format) {
            (Ok(request), None) => {
                let (text, failure) = protocol::reply(&request, None);
                Reply { text, status: failure.map_or(0, exit_status), ..Reply::default() }
            }
            (Err(error), None) => Reply {
                status: exit_status(error.kind()),
                text: protocol::refusal(error),
                ..Reply::default()
            },
            (request, Some(format)) => {
                match request.and_then(|request| in_text(&request, format)) {
                    Ok((text, remarks)) => Reply {
                        text,
                        remarks: remarks.into_iter().map(numbered).collect(),
                        status: 0,
                    },
                    Err(error) => Reply {
                        text: format!("# {}", error.kind().status()),
                        remarks: vec![numbered(error.to_string())],
                        status: exit_status(error.kind()),
                    },
                }
            }
        }
    };
    Ok(each_line(None, settings, ClosedOutput::Stop, Layout::Lines, answer)?
        .into_iter()
        .max()
        .unwrap_or(0))
}

fn in_text(request: &Request, format: Format) -> Result<(String, Vec<String>), Error> {
    let problem = request.problem()?;
    let request = &if format == Format::Html { request.with_steps() } else { request.clone() };
    let solution = request.solve_with_conditions(&problem)?;
    Ok((
        show::bare_text(request, &problem, &solution, format)?,
        show::warnings(&solution, &problem),
    ))
}
