//! Rayon's global pool can be set up only once in a process, so this test has a process of its own.

use arago::Setup;

const INPUTS: &str = "tests/release/a807629/inputs";

#[test]
fn no_call_starts_the_global_pool() -> arago::Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let outputs = ["result.npz", "result.png"].map(|name| folder.path().join(name));

    // Enough vertices that measuring them is shared among threads.
    let dense = Setup::new(arago::load("koch:level=7")?).shape()?;
    dense.save([folder.path().join("outline.csv")])?;
    arago::load(folder.path().join("outline.csv"))?;
    arago::load(format!("{INPUTS}/mask.dxf"))?;

    let setup = Setup::new(arago::load(format!("{INPUTS}/study.toml"))?)
        .seed(1)
        .grid(8)
        .pitch(0.1)
        .radius(2.0)
        .radii(4)
        .tilts(vec![[0.0, 1e-8]])
        .pixels(8)
        .trials(3);
    setup.plan()?.field(600e-9)?.save(&outputs)?;
    setup.field()?.to_png()?;
    setup.sweep()?.arrays()?;
    drop(setup.pupils()?.figure()?);
    setup.image()?.save(&outputs)?;
    setup.tolerance()?.save(&outputs)?;
    arago::merge(&outputs[..1])?.statistics();

    let host_pool = rayon::ThreadPoolBuilder::new().build_global();
    assert!(host_pool.is_ok(), "the global pool was running already");
    Ok(())
}
