// Your code around the Note routes. This file is yours: it is never written again.
//
// Export before<Op>, after<Op> or on<Op>Error, as an Express function or an array of them.
// <Op> is FindMany, FindOne, CreateOne, CreateMany, UpdateOne, UpdateMany, DeleteOne or DeleteMany.
//
// import type { NoteInterceptors } from "../../generated/note/note.types.js";
//
// export const afterFindOne: NoteInterceptors["afterFindOne"] = (_req, res, next) => {
//   console.log("Sending", res.locals.data.data);
//   next();
// };

export {};
