"""assessment.html: its words, figures and template."""
