"""A study's config, and the stages that the workflow's rules call."""
