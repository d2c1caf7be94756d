"""Who may do what, and when. Each journal action is an event, and one guard says whether it may happen now.

The site asks the guard before it writes, with facts from its rows. The verifier asks it with facts from the journal.
"""
