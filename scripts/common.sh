# shellcheck shell=bash
# What the scripts share. Sourced from the repository's root.

# shellcheck disable=SC2034
target_dir=${CARGO_TARGET_DIR:-$PWD/target}
# shellcheck disable=SC2034
python_env=$target_dir/python

fail() {
  echo "billfold: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
  command -v apt-get >/dev/null || fail "install $* with your system's package manager, then run this again"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

find_chromium() {
  command -v "${CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome
}

# Debian keeps the server's programs off the PATH.
postgres_folder() {
  local initdb
  initdb=$(compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -n 1)
  [ -n "$initdb" ] || initdb=$(command -v initdb) || return 1
  dirname "$initdb"
}
