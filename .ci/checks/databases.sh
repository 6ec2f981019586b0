#!/usr/bin/env bash
# Runs the SQL tests on a PostgreSQL and a MariaDB of its own, on loopback.
# Given a command, it runs that instead, with V4_TEST_POSTGRES and V4_TEST_MYSQL holding their addresses.
set -euo pipefail
. .ci/lib.sh
need_packages postgresql mariadb-server iproute2

# The servers' user must be able to reach and read what is written here, and a socket's path must be short.
umask 022
dir=$(mktemp -d /tmp/v4-databases.XXXXXX)
password="pw$RANDOM$RANDOM"
servers=()
stop() {
	[ ${#servers[@]} = 0 ] || kill "${servers[@]}" 2>/dev/null || true
	wait
	rm -rf "$dir"
}
trap stop EXIT

# Neither server runs as root.
as_server=(env TMPDIR="$dir")
if [ "$(id -u)" = 0 ]; then
	as_server+=(setpriv --reuid nobody --regid nogroup --clear-groups)
	chown nobody "$dir"
fi

# free_port prints a port that nothing uses, from below those that the system hands out.
free_port() {
	local port
	while port=$((20000 + RANDOM % 10000)); [ -n "$(ss -Htan "sport = :$port")" ]; do :; done
	echo "$port"
}

# await runs a command until it succeeds, and shows a server's log if it never does.
await() {
	local log=$1
	shift
	for _ in $(seq 600); do
		"$@" >/dev/null 2>&1 && return
		sleep 0.1
	done
	cat "$log" >&2
	exit 1
}

start_postgres() {
	local bin port
	bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
	echo "$password" >"$dir/password"
	"${as_server[@]}" "$bin/initdb" -D "$dir/postgres" -U analyst --pwfile "$dir/password" -A scram-sha-256 -E UTF8 --no-locale --no-sync >/dev/null
	port=$(free_port)
	"${as_server[@]}" "$bin/postgres" -D "$dir/postgres" -h 127.0.0.1 -p "$port" -k "$dir" -F -c timezone=UTC >"$dir/postgres.log" 2>&1 &
	servers+=($!)
	await "$dir/postgres.log" "$bin/pg_isready" -h "$dir" -p "$port"
	export V4_TEST_POSTGRES="postgres://analyst:$password@127.0.0.1:$port/postgres"
	"$bin/postgres" --version
}

start_mariadb() {
	local port client=(mariadb --no-defaults --socket "$dir/mariadb.socket" -u root)
	"${as_server[@]}" mariadb-install-db --no-defaults --datadir="$dir/mariadb" --auth-root-authentication-method=normal --skip-test-db \
		>"$dir/install.log" 2>&1 || { cat "$dir/install.log" >&2; exit 1; }
	port=$(free_port)
	"${as_server[@]}" /usr/sbin/mariadbd --no-defaults --datadir="$dir/mariadb" --socket="$dir/mariadb.socket" --bind-address=127.0.0.1 \
		--port="$port" --character-set-server=utf8mb4 --innodb-flush-log-at-trx-commit=0 >"$dir/mariadb.log" 2>&1 &
	servers+=($!)
	await "$dir/mariadb.log" "${client[@]}" -e 'select 1'
	"${client[@]}" -e "create user analyst@'%' identified by '$password'; grant all on *.* to analyst@'%'"
	export V4_TEST_MYSQL="mysql://analyst:$password@127.0.0.1:$port/mysql"
	/usr/sbin/mariadbd --version
}

pushd "$dir" >/dev/null # the servers' user may not be able to enter the project's folder
start_postgres
start_mariadb
popd >/dev/null

[ $# -gt 0 ] || set -- go test -count=1 ./internal/module/sql/ ./internal/data/export/
"$@"
