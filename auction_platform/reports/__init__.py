"""The dossier, workbook, PDF, public results and the offline verifier."""
