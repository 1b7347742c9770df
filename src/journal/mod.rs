//! The journal: a text file of every evaluation, from which a run that was killed resumes.

mod contents;
mod format;

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use contents::Contents;

use crate::evaluator::Mailbox;
use crate::numerics::memory::ensure_fits;
use crate::numerics::vector::all_finite;
use crate::problem::{Reply, Statement};
use crate::status::{Error, ErrorKind};

/// A line survives a kill once it is written. To survive a power cut it must reach the disk, which
/// is slow, so that is done this often. A function that takes longer gets it every time.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// The memory that reading may take for each byte of the file: "0," becomes a number of eight
/// bytes, in a vector that may hold twice what it needs.
const BYTES_PER_BYTE: f64 = 8.0;

/// An open journal, which no other run can open meanwhile.
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    contents: Contents,
    /// The file's length, after its last whole line.
    length: u64,
    synced: Instant,
    numbers: Vec<f64>,
    text: String,
}

fn fault(path: &Path, finding: impl Display) -> Error {
    Error::new(ErrorKind::File, format!("the journal \"{}\" {finding}", path.display()))
}

/// The m in a journal's header, and whether its Jacobian is sparse. `None` for any other file.
pub(crate) fn sizes(path: &Path) -> Option<(u32, bool)> {
    /// Far more than the header's first two lines, even when a spreadsheet has padded them.
    const BYTES_READ: u64 = 1 << 16;
    let file = path.is_file().then(|| File::open(path).ok())??;
    let mut lines = BufReader::new(file.take(BYTES_READ)).lines().map_while(Result::ok);
    let signature = lines.find(|line| line.contains("# kind="))?;
    let (_, rest) = signature.split_once(" m=")?;
    let rest = rest.split('\r').next()?;
    Some((rest.split(' ').next()?.parse().ok()?, rest.contains(" jacobian=sparse")))
}

impl Journal {
    /// Reads the file, or makes it. A file that is refused is left as it was.
    pub fn open(path: &Path, statement: &Statement) -> Result<Self, Error> {
        let unusable = |error: std::io::Error| {
            fault(
                path,
                format!(
                    "cannot be opened: {error}; check that its folder exists and can be written"
                ),
            )
        };
        // Reading a device or a pipe might never end.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(fault(path, "is not an ordinary file; give the path of a file"));
        }
        let mut options = File::options();
        let mut file = options
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unusable)?;
        // A cluster's file system may have no locks, and the journal must still work there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(fault(
                path,
                "is being written by another run; wait for it, or give another path",
            ));
        }
        let size = file.metadata().map_err(unusable)?.len() as f64;
        if ensure_fits(BYTES_PER_BYTE * size).is_err() {
            return Err(fault(path, "is too large for the memory that is free; give another path"));
        }
        let contents = Contents::read(BufReader::new(&file), statement)
            .map_err(|finding| fault(path, finding))?;
        let length = contents.sound_length;
        let text = match length {
            0 => format::header(statement).join("\n") + "\n",
            _ if contents.lacks_newline => "\n".to_owned(),
            _ => String::new(),
        };
        if (length as f64) < size {
            file.set_len(length).map_err(unusable)?;
        }
        file.seek(SeekFrom::Start(length)).map_err(unusable)?;
        let (path, synced, numbers) = (path.to_owned(), Instant::now(), Vec::new());
        let mut journal = Self { path, file, contents, length, synced, numbers, text };
        journal.append_text()?;
        Ok(journal)
    }

    /// Answers each point of a new batch that the file held. Returns how many there were.
    pub fn replay(&mut self, mailbox: &mut Mailbox) -> usize {
        let (request, parameter, mut count) = (mailbox.request, mailbox.parameter, 0);
        for k in 0..mailbox.replies.len() {
            let (x, f, values) = mailbox.answer_mut(k);
            let Some(answer) = self.contents.replay(request, parameter, x) else { continue };
            if let Some((scalar, vector)) = answer.split_at_checked(usize::from(request.has_f()))
                && !answer.is_empty()
            {
                *f = scalar.first().copied().unwrap_or(0.0);
                values.copy_from_slice(vector);
            }
            mailbox.replies[k] =
                Some(if answer.is_empty() { Reply::Undefined } else { Reply::Done });
            count += 1;
        }
        count
    }

    /// Appends the batch's answer k. A call that asked to stop has not finished, and is left out.
    pub fn record(
        &mut self,
        statement: &Statement,
        mailbox: &Mailbox,
        k: usize,
    ) -> Result<(), Error> {
        let (request, (x, f, values)) = (mailbox.request, mailbox.answer(k));
        let has_outputs = match mailbox.replies[k] {
            Some(Reply::Done) => true,
            Some(Reply::Undefined) => false,
            Some(Reply::Stop) | None => return Ok(()),
        };
        self.numbers.clear();
        self.numbers.push(mailbox.parameter);
        self.numbers.extend(x);
        if has_outputs {
            self.numbers.extend(request.has_f().then_some(f).into_iter().chain(values));
        }
        let exact = request.exact_point(mailbox.parameter, x, f, values);
        let defined = exact.filter(|(_, rows)| has_outputs && all_finite(rows));
        let objective = defined.map_or(f64::NAN, |(x, rows)| statement.value(x, rows));
        self.text.clear();
        format::write_line(&mut self.text, request, objective, &self.numbers);
        self.append_text()
    }

    /// The points that the file held, with their exact rows.
    pub fn exact_points(&self, n: usize) -> impl Iterator<Item = (&[f64], &[f64])> {
        let is_defined = |(x, rows): &(&[f64], &[f64])| all_finite(x) && all_finite(rows);
        self.contents.exact_points(n).filter(is_defined)
    }

    fn append_text(&mut self) -> Result<(), Error> {
        let mut written = self.file.write_all(self.text.as_bytes());
        if written.is_ok() && self.synced.elapsed() >= SYNC_INTERVAL {
            (written, self.synced) = (self.file.sync_data(), Instant::now());
        }
        if let Err(error) = written {
            // If this fails too, the next reading drops the torn line.
            let _ = self.file.set_len(self.length);
            let remedy = "make room and run again, which resumes from its last line";
            return Err(fault(&self.path, format!("cannot be written: {error}; {remedy}")));
        }
        self.length += self.text.len() as u64;
        Ok(())
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // Closing alone would leave the lock with any worker that was forked meanwhile.
        let _ = self.file.unlock();
    }
}
