"""What several templates share: blocks of a reliability calculation, and a site's strata."""
