export * from "@create-routes/core/disk";
