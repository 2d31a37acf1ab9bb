use super::direction::directions;
use super::*;

#[test]
fn the_built_in_head_has_a_measurement_near_every_loudspeaker() {
    let head = Head::built_in();
    assert_eq!((head.ears.len(), head.note()), (directions().count(), None));
}
