package net

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (r *request) addHeader(tag point.Point) error {
	p, err := r.Get(tag)
	if err != nil {
		return err
	}
	if d := p.AsDim(); d != nil && d.Type == point.ListType {
		r.headerDim = d
		return nil
	}
	name, value, err := r.AsPair(p, "a list of a header's name and value, or a List dimension")
	if err == nil && !name.IsNone() && !value.IsNone() {
		r.header.Add(name.Plain(), value.Plain())
	}
	return err
}

func (r *request) addCookie(tag point.Point) error {
	cookie, err := r.AsText(tag)
	r.header.Set("Cookie", strings.TrimPrefix(r.header.Get("Cookie")+"; "+cookie, "; "))
	return err
}

func (r *request) setUserAgent(tag point.Point) error {
	agent, err := r.AsText(tag)
	r.header.Set("User-Agent", agent)
	return err
}

func (r *request) setBearer(tag point.Point) error {
	token, err := r.AsText(tag)
	r.header.Set("Authorization", "Bearer "+token)
	return err
}

func (r *request) setDate(tag point.Point) error {
	p, err := r.Get(tag)
	if err != nil {
		return err
	}
	date, ok := p.Date()
	if !ok || !date.Kind.IsDay() || date.IsNone() {
		return eval.Wrong(tag, p, "a date and time")
	}
	gmt := date.GMT()
	seconds := int64(gmt.Day-calendar.Date(1970, 1, 1))*86400 + int64(gmt.Seconds)
	r.header.Set("Date", time.Unix(seconds, 0).UTC().Format(http.TimeFormat))
	return nil
}

func (r *request) setTextBody(tag point.Point) error {
	text, err := r.AsText(tag)
	r.body = append([]byte{}, text...) // an empty body is still a body, and so not nil
	return err
}

func (r *request) setFileBody(tag point.Point) error {
	data, err := asContent(r.Ctx, tag)
	r.body = append([]byte{}, data...)
	return err
}

func (r *request) nameField(tag point.Point) error {
	if r.field != nil {
		return eval.Failf("the field %s has no value", *r.field)
	}
	name, err := asLine(r.Ctx, tag)
	r.field = &name
	return err
}

func (r *request) addTextField(arg point.Point) error {
	return r.addField(arg, []byte(arg.Plain()), (*multipart.Writer).CreateFormField)
}

func (r *request) addIncludedField(tag point.Point) error {
	data, err := asContent(r.Ctx, tag)
	if err != nil {
		return err
	}
	return r.addField(tag, data, (*multipart.Writer).CreateFormField)
}

func (r *request) addUpload(tag point.Point) error {
	data, file, err := content(r.Ctx, tag)
	if err != nil {
		return err
	}
	return r.addField(tag, data, func(fields *multipart.Writer, name string) (io.Writer, error) {
		return fields.CreatePart(textproto.MIMEHeader{
			"Content-Disposition": {multipart.FileContentDisposition(name, cmp.Or(file, name))},
			"Content-Type":        {cmp.Or(mime.TypeByExtension(filepath.Ext(file)), "application/octet-stream")},
		})
	})
}

// addField gives the Name:: before arg its value, in the part of the form that start makes.
func (r *request) addField(arg point.Point, value []byte, start func(fields *multipart.Writer, name string) (io.Writer, error)) error {
	if r.field == nil {
		return eval.Failf("%s needs Name:: before it", cmp.Or(form(arg), "an untagged value"))
	}
	if r.fields == nil {
		r.fields = multipart.NewWriter(&r.form)
	}
	part, err := start(r.fields, *r.field)
	if err != nil {
		return err
	}
	r.field = nil
	_, err = part.Write(value)
	return err
}

func (r *request) setCertificate(arg point.Point) error {
	p, err := r.Get(arg)
	parts := slices.Clone(eval.Terms(p))
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i], err = r.Arg(parts[i])
	}
	if err != nil || len(parts) < 1 || len(parts) > 3 {
		return cmp.Or(err, eval.Failf("Certificate:: wants a file, or a list of a file, its password and ciphers"))
	}
	data, err := asContent(r.Ctx, parts[0])
	var plain []byte
	for block, rest := pem.Decode(data); block != nil && err == nil; block, rest = pem.Decode(rest) {
		switch {
		case block.Type == "ENCRYPTED PRIVATE KEY":
			err = errors.New("the key is encrypted as PKCS #8; convert it with: openssl pkey -traditional -aes256")
		case block.Headers["DEK-Info"] != "" && len(parts) == 1:
			err = errors.New("the key is encrypted; give Certificate::(file password)")
		case block.Headers["DEK-Info"] != "":
			block.Bytes, err = x509.DecryptPEMBlock(block, []byte(parts[1].Plain())) //nolint:staticcheck // users' keys come in this form
			block.Headers = nil
		}
		plain = append(plain, pem.EncodeToMemory(block)...)
	}
	if err != nil {
		return err
	}
	certificate, err := tls.X509KeyPair(plain, plain)
	r.certificates = []tls.Certificate{certificate}
	return err
}
