package net

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// read makes the request, and gives the body as text or writes it to the destination of Out::.
func (r *request) read(target *url.URL) (_ point.Point, err error) {
	var destination *stream.Destination
	if r.saving.Valid() {
		if destination, err = stream.Of(r.Ctx).Find(r.saving); err != nil {
			return nothing, err
		}
	}
	var body []byte
	var contentType string
	err = r.fetch(target, func(reply *http.Response, content io.Reader) (err error) {
		contentType = reply.Header.Get("Content-Type")
		body, err = io.ReadAll(content)
		return err
	})
	switch {
	case err != nil:
		return nothing, err
	case destination != nil:
		_, err = destination.Write(body)
		return r.Int.Int(int64(len(body))), err
	case len(body) == 0:
		return r.False, nil
	case r.bytewise:
		return r.Alpha.Text(textual.BytesAsChars(string(body))), nil
	}
	return r.decode(target.Host, contentType, body)
}

// decode reads a body in the charset that its type names, or else as a file is read.
func (r *request) decode(host, contentType string, body []byte) (point.Point, error) {
	_, parameters, _ := mime.ParseMediaType(contentType) // a type that is malformed names no charset
	encoding, err := charset.Lookup(parameters["charset"])
	if err != nil {
		r.Warn("the reply from %s has the unknown charset %q, and is read as if it named none", host, parameters["charset"])
	}
	reader := charset.NewReader(bytes.NewReader(body), encoding)
	text, err := io.ReadAll(reader)
	if err != nil {
		return nothing, eval.Failf("the reply from %s is not %s, as it claims; Data? gives its bytes", host, reader.Encoding())
	}
	if guess := reader.Guess(); guess != nil {
		r.Warn("the reply from %s is not UTF-8, and is read as Windows-1252, as in %q; Data? gives its bytes", host, guess.Word)
	}
	return r.Alpha.Text(string(text)), nil
}

// save makes the request, and puts the body in the file of Create:: or Append:: if all of it arrives.
// A file that exists is not spoilt with the page that tells of an error.
func (r *request) save(target *url.URL) (point.Point, error) {
	name, err := r.AsText(r.saving)
	if err != nil {
		return nothing, err
	}
	path, err := r.Guard.Place(name)
	if err != nil {
		return nothing, err
	}
	earlier, err := os.Stat(path)
	exists := err == nil && earlier.Mode().IsRegular()
	var last *http.Response
	err = r.fetch(target, func(reply *http.Response, content io.Reader) error {
		last = reply
		switch {
		case exists && reply.StatusCode >= http.StatusMultipleChoices:
			return nil
		case form(r.saving) == "Append::":
			return appendFile(path, content)
		}
		return atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.Copy(w, content)
			return err
		})
	})
	switch {
	case err != nil:
		return nothing, err
	case last.StatusCode < http.StatusMultipleChoices, last.StatusCode == http.StatusNotModified:
	case r.headerDim != nil: // the program looks at the status itself
	case exists: // which the program would go on to read as fresh
		return nothing, eval.Failf("%s answered %s, so %s is left as it was; add Header::Dim:d to handle the status yourself",
			target.Host, last.Status, name)
	default:
		r.Warn("%s answered %s, and %s holds that answer", target.Host, last.Status, name)
	}
	return r.Alpha.Text(name), nil
}

func appendFile(path string, content io.Reader) error {
	data, err := io.ReadAll(content)
	if err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return cmp.Or(err, f.Close())
}
