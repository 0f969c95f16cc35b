"""Record a correction: `python -m tests.release SUBJECT... "the wrong result"`."""

import click

from tests.release import frozen, today


@click.command()
@click.argument("subjects", metavar="SUBJECT...", nargs=-1, required=True)
@click.argument("reason")
def main(subjects, reason):
    """Record today's values where they differ from the frozen ones.

    A SUBJECT is as a failed test names it, such as tables/site-map. The REASON is a sentence that
    names the release's wrong result.
    """
    if unknown := [subject for subject in subjects if subject not in frozen.subjects()]:
        raise click.UsageError(f"no '{unknown[0]}'. Choose from: {', '.join(frozen.subjects())}.")
    for subject in subjects:
        for release, now in today.observe(subject).items():
            try:
                changes = frozen.record(release, subject, now, reason).values()
            except ValueError as error:
                raise click.ClickException(str(error)) from None
            click.echo("\n  ".join([f"{subject} of {release}:", *(changes or ["nothing differs"])]))
    click.echo("Check that the reason explains every line, and give it a row in docs/upgrading.md.")


if __name__ == "__main__":
    main()
