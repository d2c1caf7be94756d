"""The HTTP server, its gateway to Django, and what each web process runs beside its requests."""
