// Package chrono holds the rules of V4's nine date and time types, as plain
// numbers: it knows nothing of points or dimensions.
//
// A [Type] is a [Kind] with a dimension's attributes and the run's [Locale]. A
// [Value] is a Type and that type's number, such as 58924 for the UDate
// 15-Mar-2020. A Value comes apart in two ways: [Value.Civil] gives its first day
// and time, and [Value.YearPart] its year and its month, quarter, week or period.
//
//   - value.go: the types, their numbers and their parts.
//   - parse.go, print.go: literals, printed forms, masks and SQL.
//   - make.go: values from integers and from parts.
//   - convert.go: conversion and comparison across types.
//   - calc.go, adjust.go: steps such as ".last-fri", and changes to one part of a value.
package chrono
