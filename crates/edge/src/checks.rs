//! Checks on the caller's numbers.

use arago_quadrature::Error;

/// Unless the condition `holds`, the error "the `name` is `value`; it must be `requirement`".
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::Parameter {
            name,
            value,
            requirement,
        })
    }
}

/// Refuses a number that cannot be divided by.
pub(crate) fn check_divisor(name: &'static str, value: f64) -> Result<(), Error> {
    require(value.is_normal(), name, value, "finite and not zero")
}

pub(crate) fn check_lambda_z_and_tolerance(lambda_z: f64, tolerance: f64) -> Result<(), Error> {
    check_divisor("product of wavelength and distance", lambda_z)?;
    let is_fraction = 0.0 < tolerance && tolerance < 1.0;
    require(is_fraction, "tolerance", tolerance, "between 0 and 1")
}
