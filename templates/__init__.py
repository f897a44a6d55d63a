"""Jinja2 templates, styles and scripts of the HTML reports."""
