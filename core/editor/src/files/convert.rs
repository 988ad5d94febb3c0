//! 'charconvert', for the encodings that the editor does not know itself.

use crate::options::opt;
use crate::{Editor, Result, Str, Value, error};

impl Editor {
    /// `bytes` in the encoding `to`; `None` when there is no 'charconvert' or it fails.
    pub(super) fn convert_externally(&mut self, bytes: &[u8], from: &[u8], to: &[u8]) -> Result<Option<Vec<u8>>> {
        if self.string(opt::charconvert).is_empty() {
            return Ok(None);
        }
        let failed = |problem: std::io::Error| error!("E214: Can't find temp file for converting: {problem}");
        let folder = tempfile::tempdir().map_err(failed)?;
        let [input, output] = ["in", "out"].map(|name| folder.path().join(name));
        std::fs::write(&input, bytes).map_err(failed)?;
        let names = ["charconvert_from", "charconvert_to", "fname_in", "fname_out"];
        for (name, value) in names.into_iter().zip([from.into(), to.into(), Str::from(input), output.as_path().into()])
        {
            self.set_vvar(name, value);
        }
        let failure = self.with_text_lock(|ed| ed.eval_option(opt::charconvert));
        names.into_iter().for_each(|name| _ = self.set_vvar(name, ""));
        Ok(std::fs::read(output)
            .ok()
            .filter(|_| !failure.as_ref().is_ok_and(Value::is_truthy))
            .filter(|_| failure.is_ok()))
    }
}
