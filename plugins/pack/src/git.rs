//! The system's git, run so that it never asks and never reads a source as an option.

use semver::{Version, VersionReq};
use std::path::Path;
use std::process::{Command, Stdio};
use tenon_sdk::{Error, Result, bail};

const SETTINGS: [&str; 5] = [
    "core.autocrlf=false",
    "protocol.ext.allow=never",
    "http.lowSpeedLimit=1",
    "http.lowSpeedTime=60",
    "advice.detachedHead=false",
];
/// Set when tenon runs as git's editor, and meant for that repository.
const INHERITED: [&str; 5] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"];
/// What installing leaves in a checkout.
const GENERATED: [&str; 6] =
    [":!doc/tags*", ":!plugin/*.so", ":!plugin/*.dylib", ":!target", ":!.tenon", ":!Cargo.lock"];
const MOST_COMMITS_SHOWN: &str = "--max-count=50";

fn git(folder: &Path, arguments: &[&str]) -> Result<String> {
    let mut command = Command::new("git");
    command.current_dir(folder).args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments);
    command.envs([("GIT_TERMINAL_PROMPT", "0"), ("GIT_ASKPASS", ""), ("GCM_INTERACTIVE", "never")]);
    // Otherwise ssh asks on the terminal, whatever its standard input is.
    command.envs([("SSH_ASKPASS", "false"), ("SSH_ASKPASS_REQUIRE", "force")]);
    INHERITED.iter().for_each(|name| _ = command.env_remove(name));
    let output =
        command.stdin(Stdio::null()).output().map_err(|cause| Error::new(format!("cannot run git: {cause}")))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let cause = said.lines().find_map(|line| line.strip_prefix("fatal: ")).unwrap_or(said.trim());
        bail!("git failed: {}", if cause.is_empty() { output.status.to_string() } else { cause.to_owned() });
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
}

/// The commit, perhaps abbreviated, that `version` now stands for; without one, the head of the default branch.
pub fn resolve(src: &str, version: Option<&str>) -> Result<String> {
    choose(&git(Path::new("/"), &["ls-remote", "--", src])?, version)
}

/// What `folder` knows of its origin, as `ls-remote` would list that.
fn known_references(folder: &Path) -> Result<String> {
    let listing = git(folder, &["show-ref", "--dereference"])?;
    let as_remote = |line: &str| {
        let (commit, name) = line.split_once(' ').filter(|(_, name)| !name.starts_with("refs/heads/"))?;
        Some(format!(
            "{commit}\t{}\n",
            name.replace("refs/remotes/origin/HEAD", "HEAD").replace("remotes/origin", "heads")
        ))
    };
    Ok(listing.lines().filter_map(as_remote).collect())
}

/// [`resolve`], by what has been fetched into `folder`.
pub fn resolve_offline(folder: &Path, version: Option<&str>) -> Result<String> {
    choose(&known_references(folder)?, version)
}

/// The branches, the default one first, and the tags, the latest first.
pub fn branches_and_tags(folder: &Path) -> Result<[Vec<String>; 2]> {
    let list = |strip: u32, sort: &str, kind: &str| {
        let listing = git(folder, &["for-each-ref", &format!("--format=%(refname:strip={strip})"), sort, kind])?;
        Ok::<Vec<String>, Error>(listing.lines().filter(|name| *name != "HEAD").map(str::to_owned).collect())
    };
    let default = git(folder, &["symbolic-ref", "--short", "refs/remotes/origin/HEAD"]).unwrap_or_default();
    let mut branches = list(3, "--sort=refname", "refs/remotes/origin")?;
    branches.sort_by_key(|name| default.strip_prefix("origin/") != Some(name));
    Ok([branches, list(2, "--sort=-version:refname", "refs/tags")?])
}

pub fn fetch(folder: &Path) -> Result<()> {
    git(folder, &["fetch", "--quiet", "--tags", "--force", "origin"]).map(drop)
}

/// Moves a copy of a checkout to a commit that it has, and returns that in full.
pub fn check_out_offline(folder: &Path, commit: &str) -> Result<String> {
    git(folder, &["checkout", "--quiet", "--force", "--detach", commit, "--"])
        .map_err(|_| Error::new(format!("commit {commit} has not been fetched")))?;
    git(folder, &["submodule", "--quiet", "update", "--no-fetch", "--recursive"])?;
    git(folder, &["rev-parse", "--verify", "HEAD"])
}

pub fn is_tracked(folder: &Path, name: &str) -> bool {
    git(folder, &["ls-files", "--error-unmatch", "--", name]).is_ok()
}

/// The files and folders that git ignores, such as the output of a build.
pub fn ignored(folder: &Path) -> Result<Vec<String>> {
    let listing = git(folder, &["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"])?;
    Ok(listing.split_terminator('\0').map(|name| name.trim_end_matches('/').to_owned()).collect())
}

fn choose(listing: &str, version: Option<&str>) -> Result<String> {
    let references: Vec<_> = listing.lines().filter_map(|line| line.split_once('\t')).collect();
    let commit = |name: &str| references.iter().find(|(_, own)| *own == name).map(|(commit, _)| commit.to_string());
    let tagged = |tag: &str| commit(&format!("refs/tags/{tag}^{{}}")).or_else(|| commit(&format!("refs/tags/{tag}")));
    let Some(version) = version else {
        return commit("HEAD").ok_or_else(|| Error::new("the repository has no default branch"));
    };
    let tags = references.iter().filter_map(|(_, name)| name.strip_prefix("refs/tags/"));
    let releases = tags.filter_map(|tag| Some((release(tag)?, tag)));
    let in_range = || {
        let number = version.trim_start_matches('v');
        if let Some(exact) = release(number) {
            return tagged(releases.clone().find(|(release, _)| *release == exact)?.1);
        }
        let range = VersionReq::parse(number).ok()?;
        tagged(releases.clone().filter(|(release, _)| range.matches(release)).max()?.1)
    };
    let as_commit =
        || (version.len() >= 7 && version.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| version.to_owned());
    let found =
        commit(&format!("refs/heads/{version}")).or_else(|| tagged(version)).or_else(as_commit).or_else(in_range);
    found.ok_or_else(|| Error::new(format!("no branch, tag, commit or release matches {version}")))
}

/// Vim plugins often leave out the patch number.
fn release(tag: &str) -> Option<Version> {
    let number = tag.trim_start_matches('v');
    Version::parse(number).or_else(|_| Version::parse(&format!("{number}.0"))).ok()
}

/// Clones into `folder` and returns the commit there. `earlier` is a checkout whose objects need not be fetched again.
pub fn clone(src: &str, commit: Option<&str>, earlier: Option<&Path>, folder: &Path) -> Result<String> {
    let (destination, reference) =
        (folder.to_string_lossy(), earlier.map(|path| format!("--reference-if-able={}", path.display())));
    let mut arguments = vec!["clone", "--quiet", "--template=", "--origin=origin", "--config=core.autocrlf=false"];
    arguments.extend(commit.map(|_| "--no-checkout"));
    arguments.extend(reference.iter().flat_map(|reference| [reference, "--dissociate"]));
    git(Path::new("/"), &[&arguments[..], &["--", src, &destination]].concat())?;
    if let Some(commit) = commit {
        let check_out = || git(folder, &["checkout", "--quiet", "--detach", commit, "--"]);
        // A commit that a force push left behind may still be had by its name.
        let fetch = |_| git(folder, &["fetch", "--quiet", "origin", commit]).and_then(|_| check_out());
        check_out().or_else(fetch).map_err(|_| Error::new(format!("{src} has no commit {commit}")))?;
    }
    if folder.join(".gitmodules").exists() {
        // Only a local repository may name local submodules.
        let local = format!("protocol.file.allow={}", if Path::new(src).is_dir() { "always" } else { "never" });
        git(folder, &["-c", &local, "submodule", "--quiet", "update", "--init", "--recursive"])?;
    }
    git(folder, &["rev-parse", "--verify", "HEAD"])
}

/// The commits that `folder` has and `old` has not.
pub fn incoming(folder: &Path, old: &str) -> Vec<String> {
    let log =
        |range: &str| git(folder, &["log", "--format=%h %s", "--no-show-signature", MOST_COMMITS_SHOWN, range, "--"]);
    let mut lines = Vec::new();
    if git(folder, &["merge-base", "--is-ancestor", old, "HEAD"]).is_err() {
        lines.push("(this does not continue the installed history)".to_owned());
    }
    lines.extend(log(&format!("{old}..HEAD")).or_else(|_| log("HEAD")).unwrap_or_default().lines().map(str::to_owned));
    lines
}

/// Whether there are edits, new files, commits or stashes that exist nowhere else.
pub fn has_local_changes(folder: &Path, installed: &str) -> Result<bool> {
    let edits =
        git(folder, &[&["status", "--porcelain", "--untracked-files=normal", "--", "."], &GENERATED[..]].concat())?;
    let commits =
        git(folder, &["rev-list", "--max-count=1", "--all", "--not", "--remotes", "--tags", installed, "--"])?;
    Ok(!edits.is_empty() || !commits.is_empty())
}

#[cfg(test)]
mod tests {
    use super::choose;

    #[test]
    fn a_version_is_a_branch_a_tag_a_commit_or_a_range() {
        let listing = "h\tHEAD\nb\trefs/heads/dev\nt\trefs/tags/v1.2.0\np\trefs/tags/v1.2.0^{}\nn\trefs/tags/1.10\nm\trefs/tags/v2.0.0";
        for (version, commit) in [
            ("dev", "b"),
            ("v1.2.0", "p"),
            ("abcdef0", "abcdef0"),
            ("^1", "n"),
            (">=1, <1.5", "p"),
            ("*", "m"),
            ("1.2.0", "p"),
            ("v1.10", "n"),
        ] {
            assert_eq!(choose(listing, Some(version)).unwrap(), commit, "{version}");
        }
        assert_eq!(choose(listing, None).unwrap(), "h");
        assert!(["^3", "1.1.0"].iter().all(|version| choose(listing, Some(version)).is_err()));
    }
}
