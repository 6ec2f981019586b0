package database

import (
	"cmp"
	"errors"
	"net"
	"net/url"
	"strings"
)

// System is a kind of database, spelt as the scheme of its addresses.
type System string

// The systems.
const (
	SQLite    System = "sqlite"
	Postgres  System = "postgres"
	MySQL     System = "mysql"
	SQLServer System = "sqlserver"
)

// An Address says where a database is. For SQLite only Name counts: a V4 file name, or ":memory:".
type Address struct {
	System                     System
	Name                       string
	Host, Port, User, Password string
	Options                    url.Values
}

func systemOf(text string) (s System, rest string) {
	scheme, rest, _ := strings.Cut(text, ":")
	if strings.EqualFold(scheme, string(SQLite)) && rest != "" {
		return SQLite, rest
	}
	if !strings.HasPrefix(rest, "//") {
		return "", ""
	}
	return map[string]System{"postgres": Postgres, "postgresql": Postgres, "mysql": MySQL, "mariadb": MySQL,
		"sqlserver": SQLServer}[strings.ToLower(scheme)], rest
}

// IsAddress reports whether text starts as the address of a database does.
func IsAddress(text string) bool {
	s, _ := systemOf(text)
	return s != ""
}

// ParseAddress reads an address. Its errors do not quote the text, which may hold a password.
func ParseAddress(text string) (Address, error) {
	system, rest := systemOf(text)
	switch system {
	case "":
		return Address{}, errors.New("want an address that starts with sqlite:, postgres://, mysql:// or sqlserver://")
	case SQLite:
		return Address{System: SQLite, Name: rest}, nil
	}
	u, err := url.Parse(text)
	var options url.Values
	if err == nil {
		if system == Postgres { // whose addresses have no + for a space
			u.RawQuery = strings.ReplaceAll(u.RawQuery, "+", "%2B")
		}
		options, err = url.ParseQuery(u.RawQuery)
	}
	if err != nil || u.Fragment != "" || strings.Contains(u.EscapedPath(), "@") || u.User == nil && u.Path == "" && strings.Contains(rest, "@") {
		return Address{}, errors.New("the address is not of the form " + string(system) + "://user:password@host:port/database; " +
			"write / ? # and % in a password as %2F %3F %23 and %25, or give it with Password::")
	}
	a := Address{System: system, Name: strings.TrimPrefix(u.Path, "/"), Host: u.Hostname(), Port: u.Port(), User: u.User.Username(), Options: options}
	a.Password, _ = u.User.Password()
	for name := range options {
		if strings.EqualFold(name, "password") {
			a.Password = cmp.Or(a.Password, options.Get(name))
			options.Del(name)
		}
	}
	return a, nil
}

func (a Address) hostPort() string {
	return net.JoinHostPort(cmp.Or(a.Host, "localhost"), cmp.Or(a.Port, dialectOf(a.System).port))
}

func (a Address) url() *url.URL {
	options := strings.ReplaceAll(a.Options.Encode(), "+", "%20") // a space as every driver reads it
	u := &url.URL{Scheme: string(a.System), Host: a.hostPort(), Path: "/" + a.Name, RawQuery: options}
	if a.Password != "" {
		u.User = url.UserPassword(a.User, a.Password)
	} else if a.User != "" {
		u.User = url.User(a.User)
	}
	return u
}

// String is the address without any password.
func (a Address) String() string {
	if a.System == SQLite {
		return "sqlite:" + a.Name
	}
	shown := url.Values{}
	for name, values := range a.Options {
		if !strings.Contains(strings.ToLower(name), "password") {
			shown[name] = values
		}
	}
	a.Password, a.Options = "", shown
	return a.url().String()
}

// conceal returns a driver's error with any password struck out.
func (a Address) conceal(err error) error {
	if err == nil || a.System == SQLite {
		return err
	}
	text := err.Error()
	for _, secret := range []string{a.Password, a.Options.Get("sslpassword")} {
		if secret != "" {
			escaped := strings.TrimPrefix(url.UserPassword("", secret).String(), ":")
			text = strings.NewReplacer(secret, "***", escaped, "***", url.QueryEscape(secret), "***").Replace(text)
		}
	}
	return errors.New(text)
}
