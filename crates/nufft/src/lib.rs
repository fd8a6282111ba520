//! Non-uniform FFTs of types 1, 2 and 3 in one and two dimensions.
