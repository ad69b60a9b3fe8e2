include: "workflow/Snakefile"


# Snakemake takes no default target from an included file.
rule study:
    localrule: True
    input:
        rules.all.input,
    params:
        captions=lambda _: STUDY.captions(),
