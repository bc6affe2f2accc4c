"""At which stress to test next, and what more tests would bring."""
