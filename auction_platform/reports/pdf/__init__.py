"""The PDF documents: the regulator's report and a member's confirmation."""
