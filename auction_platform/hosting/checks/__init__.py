"""Each check looks at one part of the site, changes nothing, and yields what it finds."""
