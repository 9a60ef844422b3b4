/** Files that a host such as GitHub runs, with the fork's secrets, as soon as a branch with them is pushed. */
export const CI_FILES = ['.github/workflows/**', '.github/actions/**', '.gitlab-ci.yml', '.gitlab/ci/**'];
