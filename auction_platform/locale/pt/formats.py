# A space, because "1.200" looks like a price to whoever has just read English.
THOUSAND_SEPARATOR = "\N{NO-BREAK SPACE}"
