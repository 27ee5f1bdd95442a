import { Lesson } from "../lesson/lesson.js";

new Lesson().start({ play: location.hash === "#playing" });
