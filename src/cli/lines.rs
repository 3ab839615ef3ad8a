//! Lines from a file or a pipe, however an editor saved them.

use std::io::{self, BufRead};

use jacint::{Error, ErrorKind};

/// Room for the longest expression, escaped in JSON. The rest of a longer line is skipped.
const LONGEST_LINE: usize = 8 << 20;

/// A line that is neither blank nor a comment, or why it cannot be read.
pub struct Line {
    pub number: usize,
    pub text: Result<String, Error>,
}

#[derive(Clone, Copy)]
struct Encoding {
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
}

/// How a file holds its items.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Lines,
    /// One a line, unless the first shows the whole file to be a JSON array of objects.
    MayBeArray,
    Array,
}

/// Where a scan of JSON stands, inside an array.
#[derive(Default)]
struct Scan {
    depth: usize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Scan {
    /// Takes in a code unit, and says whether it is the array's own punctuation.
    fn is_separator(&mut self, unit: u32) -> bool {
        let (character, was_escaped) =
            (char::from_u32(unit).unwrap_or_default(), std::mem::take(&mut self.is_escaped));
        match character {
            '"' if !was_escaped => self.is_quoted = !self.is_quoted,
            // No string holds a line break, so a stray quote spoils only its own element.
            '\n' => self.is_quoted = false,
            '\\' => self.is_escaped = !was_escaped,
            _ if self.is_quoted => {}
            ',' | '[' | ']' if self.depth == 0 => return true,
            '{' | '[' => self.depth += 1,
            '}' | ']' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        false
    }
}

pub struct Lines<R> {
    layout: Layout,
    scan: Scan,
    source: R,
    encoding: Option<Encoding>,
    number: usize,
    after_return: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R, layout: Layout) -> Self {
        Self {
            layout,
            scan: Scan::default(),
            source,
            encoding: None,
            number: 0,
            after_return: false,
        }
    }

    /// From a byte-order mark or, without one, from the zero bytes of an ASCII first character.
    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(known) = self.encoding {
            return Ok(known);
        }
        let (width, big_endian) = match self.source.fill_buf()? {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] | [0x2b, 0x22, _, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, _, 0, ..] | [0x22, 0x2b, 0, ..] => (2, true),
            _ => (1, false),
        };
        Ok(*self.encoding.insert(Encoding { width, big_endian }))
    }

    fn unit(&mut self, encoding: Encoding) -> io::Result<Option<u32>> {
        let mut unit = 0;
        for at in 0..encoding.width {
            let Some(&byte) = self.source.fill_buf()?.first() else { return Ok(None) };
            self.source.consume(1);
            unit |= u32::from(byte)
                << (8 * if encoding.big_endian { encoding.width - 1 - at } else { at });
        }
        Ok(Some(unit))
    }

    /// The code units up to LF, CR or CRLF. It never reads past them, so a server stays in step.
    fn units(&mut self, encoding: Encoding) -> io::Result<Option<Vec<u32>>> {
        let mut units = Vec::with_capacity(256);
        while let Some(unit) = self.unit(encoding)? {
            if self.layout == Layout::MayBeArray && matches!(unit, 10 | 13 | 0x7b) {
                let before = decode(&units, encoding);
                match before.trim_matches(is_blank) {
                    "[" => (self.layout, units) = (Layout::Array, Vec::new()),
                    text if (text.is_empty() && unit != 0x7b) || text.starts_with(['#', '/']) => {}
                    _ => self.layout = Layout::Lines,
                }
            }
            if self.layout == Layout::Array {
                if self.scan.is_separator(unit) {
                    return Ok(Some(units));
                }
                units.extend((units.len() <= LONGEST_LINE).then_some(unit));
                continue;
            }
            match (unit, std::mem::replace(&mut self.after_return, unit == 13)) {
                (10, true) => {}
                (10 | 13, _) => return Ok(Some(units)),
                _ if units.len() <= LONGEST_LINE => {
                    units.push(unit);
                    if self.layout == Layout::Lines && encoding.width == 1 {
                        self.take_plain_bytes(&mut units)?;
                    }
                }
                _ => {}
            }
        }
        Ok((!units.is_empty()).then_some(units))
    }

    /// Takes at once the buffered bytes before the next line break.
    fn take_plain_bytes(&mut self, units: &mut Vec<u32>) -> io::Result<()> {
        let buffer = self.source.fill_buf()?;
        let length =
            buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(buffer.len());
        units.extend(buffer[..length].iter().map(|&byte| u32::from(byte)));
        self.source.consume(length);
        Ok(())
    }

    pub fn next_line(&mut self) -> io::Result<Option<Line>> {
        let encoding = self.encoding()?;
        while let Some(units) = self.units(encoding)? {
            self.number += 1;
            let text = decode(&units, encoding);
            let content = text.trim_matches(is_blank);
            if content.is_empty() || content.starts_with('#') || content.starts_with("//") {
                continue;
            }
            let text = if units.len() > LONGEST_LINE {
                Err(Error::new(
                    ErrorKind::Limit,
                    format!("the line is longer than the limit of {LONGEST_LINE} characters"),
                ))
            } else {
                Ok(content.replace(['\u{a0}', '\u{202f}'], " "))
            };
            return Ok(Some(Line { number: self.number, text }));
        }
        Ok(None)
    }
}

fn decode(units: &[u32], encoding: Encoding) -> String {
    match encoding.width {
        1 => String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>())
            .into_owned(),
        2 => String::from_utf16_lossy(&units.iter().map(|&unit| unit as u16).collect::<Vec<_>>()),
        _ => units
            .iter()
            .map(|&unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect(),
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(character)
}
