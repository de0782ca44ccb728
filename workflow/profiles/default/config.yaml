# A workstation: every core, and whatever a killed run left half done is done again.
cores: all
rerun-incomplete: true
quiet: [rules, host]
