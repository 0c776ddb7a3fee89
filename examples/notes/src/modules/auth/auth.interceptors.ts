// Your code around the login routes. This file is yours: it is never written again.
//
// Export before<Op>, after<Op> or on<Op>Error, as an Express function or an array of them.
// <Op> is Signup, Login, Logout, UpdatePassword, GetMe, UpdateMe or DeleteMe.
//
// import type { AuthInterceptors } from "../../generated/auth/auth.types.js";
//
// export const afterSignup: AuthInterceptors["afterSignup"] = (_req, res, next) => {
//   console.log("Welcome", res.locals.data.data);
//   next();
// };

export {};
