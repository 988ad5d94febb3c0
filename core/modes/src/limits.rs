//! How much text a count or an option may create.

use tenon_editor::{Result, bail};

/// Text that a count may create, so that a huge count is an error and not the end of memory.
const MAX_CREATED_BYTES: usize = 256 << 20;

pub fn check_size(size: usize, count: usize) -> Result<()> {
    if count > 1 && size.saturating_mul(count) >= MAX_CREATED_BYTES {
        bail!("E1240: Resulting text too long");
    }
    Ok(())
}

/// Fails if so many columns are too many to fill with blanks.
pub fn check_width(columns: usize) -> Result<()> {
    const MAX_BLANK_COLUMNS: usize = 1 << 24;
    if columns > MAX_BLANK_COLUMNS {
        bail!("E1240: Resulting text too long");
    }
    Ok(())
}

/// [`spaces`] for a width that comes from a count, an option or a register.
pub fn padding(columns: usize) -> Result<Vec<u8>> {
    check_width(columns).map(|()| spaces(columns))
}

/// For a gap within text that exists.
pub fn spaces(count: usize) -> Vec<u8> {
    // Filling no bytes of no allocation takes some processors hundreds of cycles.
    if count == 0 { Vec::new() } else { vec![b' '; count] }
}
