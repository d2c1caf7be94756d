"""Whether a site is fit to hold an auction: what `doctor` and the control room say before a start."""
