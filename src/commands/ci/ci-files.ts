/** What a forge runs, with the fork's secrets and a token, as soon as a branch that holds it is pushed. */
export const CI_FILES = ['.github/workflows/**', '.github/actions/**', '.gitlab-ci.yml', '.gitlab/ci/**'];
