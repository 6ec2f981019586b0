package eval

// A Role is a part that a module plays in the language. It tells the planner which of its forms can stand
// for a call, and the reader and the tracer what to look out for. Most modules have none.
type Role uint8

// The roles.
const (
	RoleArithmetic    Role = 1 + iota // an operator on numbers
	RoleIdentity                      // compares two points with their dimensions
	RoleOrdering                      // compares two values
	RoleMembership                    // tests a point against a pattern
	RoleCloseness                     // compares two numbers within a tolerance
	RoleLookup                        // picks a value by the first test that a point passes
	RoleLogic                         // joins tests, and stops at the first that decides
	RoleConditional                   // chooses a branch by a test
	RoleDefinition                    // chooses a branch by whether an unquoted expression has a value
	RoleExtreme                       // picks the least or greatest of its arguments
	RoleCoercion                      // converts a point by the built-in rules
	RoleProjection                    // converts a point through a table, if there is one
	RoleConstruction                  // builds a point from its parts
	RoleStoredField                   // reads a field of a record
	RoleSequence                      // evaluates its arguments in turn, in a frame
	RoleLoop                          // puts each point of its first argument in the context
	RoleMapping                       // a loop that gives the list of an expression's values
	RoleContextChange                 // puts its arguments in the context
)

// IsLoop reports whether the role is that of a loop of either kind.
func (r Role) IsLoop() bool { return r == RoleLoop || r == RoleMapping }

// IsComparison reports whether the role is to test its first argument against its second.
func (r Role) IsComparison() bool {
	return r == RoleIdentity || r == RoleOrdering || r == RoleMembership
}

// RoleOf is the role of the module with a name, or 0.
func (r *Registry) RoleOf(name string) Role {
	if m := r.Find(name); m != nil {
		return m.Role
	}
	return 0
}
