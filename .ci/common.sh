# Copies the project to $scratch/project, and defines what the scripts here share.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/project" "$scratch/elsewhere"
git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C "$scratch/project" -xf -

# `set -e` does not stop at a failure in the middle of an && list, so its status is passed here.
passed() { return "$1"; }

# Use the package that is installed in an environment, from outside the checkout.
try_installed() (
    cd "$scratch/elsewhere"
    cp "$root"/docs/examples/*.csv .
    "$1/bin/python" -c "
import fpmsp_core, pathlib
folder = pathlib.Path(fpmsp_core.__file__).parent
assert 'site-packages' in folder.parts and (folder / 'py.typed').exists()"
    "$1/bin/fpmsp" report > report.txt
    grep "proves it optimal" report.txt
    "$1/bin/fpmsp" solve workshop.csv --machines team.csv --deadline 24 \
        -o plan.json -o plan.xlsx -o plan.html > plan.txt
    "$1/bin/fpmsp" verify plan.json
)
