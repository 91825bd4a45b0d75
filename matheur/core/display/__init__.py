"""What a person sees: summaries, figures and messages."""
