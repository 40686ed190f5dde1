/* The window's behaviour, on SDL's dummy display, in emulated time. */
#include "test/window/window_rig.h"

#include "tools/session/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

START_TEST(drops_fill_the_drives_and_then_ask_for_one)
{
    start_with_disk();
    run_shell("", "mkdir b c d e; echo >b/one.txt; echo junk >junk.img");
    drop("junk.img");
    ck_assert_contains(last_toast(), "junk.img");
    ck_assert_uint_eq(session_free_drive(session), 1);
    drop("b");
    ck_assert_contains(command("dir b:\r"), "ONE      TXT");
    drop("c");
    drop("d");
    drop("e");
    ck_assert_int_eq(ui.disks.page, DISKS_LIST);
    press(SDLK_c, 0);
    press(SDLK_RETURN, 0);
    ck_assert_str_eq(session_drive_status(session, 2).name, "e");
    finish();
}
END_TEST

START_TEST(a_dropped_program_runs)
{
    start_with_disk();
    assemble(" org 100h\n ld de,msg\n ld c,9\n jp 5\nmsg: db 'it ran$'\n", "hello.com");
    drop(scratch_path("hello.com"));
    ck_assert_contains(copy(), "it ran");
    finish();
}
END_TEST

START_TEST(the_chooser_inserts_and_the_list_protects_and_ejects)
{
    start_with_disk();
    run_shell("", "mkdir box; cobra80 disk new --format ibm-3740 box/Games.imd; "
                  "echo >\"box/$(printf 'odd\\377\\033')\"");
    press(SDLK_F3, 0);
    press(SDLK_DOWN, 0);
    type("\rbo\rmissing\r");
    ck_assert_contains(ui.disks.chooser.problem.text, "missing");
    press(SDLK_u, KMOD_LCTRL);
    type("game\r");
    ck_assert_str_eq(session_drive_status(session, 1).name, "Games.imd");
    ck_assert_int_eq(cairo_status(ui.surface.canvas.device), CAIRO_STATUS_SUCCESS);

    send_event((SDL_Event){.button = {.type = SDL_MOUSEBUTTONDOWN,
                                      .x = (int)(ui.surface.canvas.width / 4),
                                      .y = ui.surface.pixels->h - 5}});
    press(SDLK_w, 0);
    ck_assert_contains(ui.bar.drives[1].state, "protected");
    press(SDLK_e, 0);
    ck_assert(ui.bar.drives[1].empty);
    finish();
}
END_TEST

static void fail_a_save_and_quit(void)
{
    start_with_disk();
    run_shell("", "echo changed >>a.imd");
    command("save 1 kept.com\r");
    send_event((SDL_Event){.window = {.type = SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_CLOSE}});
    main_window_paint(&ui);
    ck_assert(!session_is_finished(session) && ui.disks.page == DISKS_UNSAVED);
    ck_assert_contains(ui.bar.alarm, "Drive A is not saved");
}

START_TEST(a_failed_save_stops_quitting_and_is_offered_another_place)
{
    fail_a_save_and_quit();
    press(SDLK_ESCAPE, 0);
    ck_assert(!session_is_finished(session) && ui.bar.alarm[0]);
    press(SDLK_q, COMMAND_CHORD);
    type("\r\r");
    ck_assert(session_is_finished(session));
    ck_assert_int_eq(finish(), 0);
    ck_assert_contains(run_shell("", "cobra80 disk ls a-copy.imd").out, "KEPT");
}
END_TEST

START_TEST(changes_can_be_given_up)
{
    fail_a_save_and_quit();
    press(SDLK_DELETE, 0);
    ck_assert(session_is_finished(session));
    ck_assert_int_eq(finish(), 0);
    ck_assert_str_eq(run_shell("", "find . -name '*.imd'").out, "./a.imd\n");
}
END_TEST

START_TEST(each_pasted_line_waits_for_its_prompt)
{
    start((session_config_t){.scratch = true});
    SDL_SetClipboardText("dir *.com\r\ndir “ș☃\n");
    press(SDLK_v, COMMAND_CHORD);
    ck_assert_contains(last_toast(), "lacks 1 ");
    const char *screen = command("");
    ck_assert_contains(screen, "SUBMIT");
    ck_assert_contains(screen, "A>dir \"s\n");
    finish();
}
END_TEST

START_TEST(a_paste_survives_a_program_that_drops_keys_while_it_echoes)
{
    assemble(" org 100h\nnext: ld c,1\n call 5\n cp 13\n ret z\n ld e,0FFh\n ld c,6\n call 5\n"
             " jr next\n",
             "DROP.COM");
    start((session_config_t){.disks = {{.path = scratch_path(".")}}});
    SDL_SetClipboardText("drop\nevery key\n");
    press(SDLK_v, COMMAND_CHORD);
    ck_assert_contains(command(""), "\nevery key\n");
    finish();
}
END_TEST

START_TEST(a_selection_is_copied)
{
    start((session_config_t){.scratch = true, .view = _i ? VIEW_CHOICE_WIDE : VIEW_CHOICE_TV});
    command("abcdefg");
    box_t cell = selection_layout(&session->computer, &ui.view, &ui.placement).first_cell;
    int y = (int)(cell.y + cell.height * (computer_terminal(&session->computer)->row + 0.5));
    send_event((SDL_Event){.button = {.type = SDL_MOUSEBUTTONDOWN,
                                      .button = SDL_BUTTON_LEFT,
                                      .x = (int)(cell.x + cell.width * 6.5),
                                      .y = y}});
    send_event((SDL_Event){
        .motion = {.type = SDL_MOUSEMOTION, .x = (int)(cell.x + cell.width * 3.5), .y = y}});
    ck_assert_str_eq(copy(), "bcde");
    finish();
}
END_TEST

START_TEST(keys_change_the_terminal_the_arrows_and_the_pace)
{
    start((session_config_t){.scratch = true});
    press(SDLK_F4, 0);
    ck_assert_str_eq(ui.bar.modes, "adm3a");
    press(SDLK_RIGHT, 0);
    press(SDLK_a, COMMAND_CHORD);
    press(SDLK_RIGHT, 0);
    ck_assert_contains(command(""), "A>^L^D");
    press(SDLK_F5, 0);
    ck_assert_str_eq(ui.bar.pace, "Turbo");
    press(SDLK_F6, 0);
    ck_assert(session_is_paused(session));
    press(SDLK_p, COMMAND_CHORD);
    ck_assert_lacks(command(""), "^L");
    finish();
}
END_TEST

START_TEST(help_takes_the_key_that_closes_it)
{
    start((session_config_t){.scratch = true});
    press(SDLK_F1, 0);
    ck_assert(ui.shows_help);
    ck_assert_contains(command("xy"), "A>y");
    finish();
}
END_TEST

static chord_t on_matrix(void)
{
    chord_t chord = 0;
    run_frames(12);
    for (unsigned row = 0; row < KEYBOARD_ROWS; row++) {
        chord |= session->computer.machine.keyboard.held[row] * CHORD_KEY(row, 0);
    }
    return chord;
}

START_TEST(keys_are_held_together_for_games)
{
    start((session_config_t){.scratch = true});
    press(SDLK_F9, 0);
    hold_character(SDLK_q, 'q');
    hold_character(SDLK_p, 'p');
    ck_assert_uint_eq(on_matrix(), chord_for_key('q') | chord_for_key('p'));
    move_key(SDLK_q, 0, false);
    ck_assert_uint_eq(on_matrix(), chord_for_key('p'));
    send_event(
        (SDL_Event){.window = {.type = SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_FOCUS_LOST}});
    ck_assert_uint_eq(on_matrix(), 0);
    move_key(SDLK_LSHIFT, KMOD_LSHIFT, true);
    ck_assert_uint_eq(on_matrix(), CHORD_CAPS_SHIFT);
    hold_character(SDLK_8, '*');
    ck_assert_uint_eq(on_matrix(), chord_for_key('*'));
    finish();
}
END_TEST

START_TEST(a_repeating_key_does_not_run_ahead_of_the_guest)
{
    start((session_config_t){.scratch = true});
    hold_character(SDLK_a, 'a');
    for (Uint32 i = 0; i < 50; i++) {
        send_event((SDL_Event){.key = {.type = SDL_KEYDOWN,
                                       .timestamp = 500 + 30 * i,
                                       .state = SDL_PRESSED,
                                       .repeat = 1}});
        send_event((SDL_Event){.text = {.type = SDL_TEXTINPUT, .text = "a"}});
    }
    ck_assert_contains(command(""), "A>aaa\n");
    finish();
}
END_TEST

START_TEST(basic_takes_held_keys_however_fast_they_come)
{
    if (access("/usr/share/spectrum-roms/opense.rom", R_OK) != 0) {
        skip_test("opense-basic");
    }
    start((session_config_t){.scratch = true, .menu = true});
    type("b");
    run_frames(200);
    ck_assert(guest_keys_are_held(&ui.keys));
    type("poke 40000,11*22+9\b1\r");
    run_frames(250);
    ck_assert_uint_eq(machine_peek(&session->computer.machine, 40000), 243);
    finish();
}
END_TEST

START_TEST(the_arrows_or_a_pad_are_the_joystick)
{
    start((session_config_t){.scratch = true});
    press(SDLK_F9, 0);
    press(SDLK_F9, 0);
    move_key(SDLK_UP, 0, true);
    SDL_SetHint(SDL_HINT_JOYSTICK_ALLOW_BACKGROUND_EVENTS, "1");
    joystick_close(&ui.joystick);
    ui.joystick.device =
        SDL_JoystickOpen(SDL_JoystickAttachVirtual(SDL_JOYSTICK_TYPE_UNKNOWN, 2, 2, 1));
    SDL_JoystickSetVirtualHat(ui.joystick.device, 0, SDL_HAT_LEFT);
    SDL_JoystickSetVirtualButton(ui.joystick.device, 1, SDL_PRESSED);
    main_window_take_turn(&ui);
    ck_assert_uint_eq(machine_in(&session->computer.machine, 0xDF),
                      JOYSTICK_UP | JOYSTICK_LEFT | JOYSTICK_FIRE);
    finish();
}
END_TEST

START_TEST(the_audio_device_opens_only_for_a_sound)
{
    start((session_config_t){.scratch = true});
    machine_t *machine = &session->computer.machine;
    sound_update(&ui.sound, machine, _i);
    run_frames(3);
    ck_assert(!sound_update(&ui.sound, machine, _i));
    machine_beep(machine, MACHINE_HZ);
    run_frames(3);
    ck_assert_int_eq(sound_update(&ui.sound, machine, _i), !_i);
    finish();
}
END_TEST

START_TEST(painting_a_change_gives_what_painting_everything_does)
{
    start((session_config_t){.scratch = true, .view = _i ? VIEW_CHOICE_WIDE : VIEW_CHOICE_TV});
    SDL_SetWindowSize(ui.surface.window, 777, 611);
    main_window_paint(&ui);
    type("dir\r");
    settle();
    const SDL_Surface *pixels = ui.surface.pixels;
    buffer_t before = {0};
    buffer_append(&before, pixels->pixels, (size_t)pixels->pitch * (size_t)pixels->h);
    ui.stale = true;
    main_window_paint(&ui);
    ck_assert(pixels->w == 777 && memcmp(before.bytes, pixels->pixels, before.size) == 0);
    buffer_free(&before);
    finish();
}
END_TEST

/* A busy host can only make it slower, so the bound holds under any load. */
START_TEST(ladder_runs_no_faster_than_the_real_machine)
{
    start((session_config_t){
        .scratch = true,
        .disks = {{.path = scratch_copy(corpus_path("disks/kaypro-mbasic.img"), "games.img")}}});
    ck_assert_contains(command("ladder\r"), "Play game");
    type("p");
    run_frames(100);
    double began = host_clock();
    tstates_t end = computer_now(&session->computer) + MACHINE_HZ / 2;
    while (computer_now(&session->computer) < end) {
        SDL_Delay(main_window_take_turn(&ui));
    }
    ck_assert_double_ge(host_clock() - began, 0.49);
    ck_assert_contains(copy(), "Easy Street");
    finish();
}
END_TEST

START_TEST(faulty_names_become_printable)
{
    char printable[12];
    utf8_copy_printable(printable, sizeof printable, "a\033\xC0\x80\xED\xA0\x80\xE2\x82é€€");
    ck_assert_str_eq(printable, "a????é€");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, drops_fill_the_drives_and_then_ask_for_one);
    tcase_add_test(tests, a_dropped_program_runs);
    tcase_add_test(tests, the_chooser_inserts_and_the_list_protects_and_ejects);
    tcase_add_test(tests, a_failed_save_stops_quitting_and_is_offered_another_place);
    tcase_add_test(tests, changes_can_be_given_up);
    tcase_add_test(tests, each_pasted_line_waits_for_its_prompt);
    tcase_add_test(tests, a_paste_survives_a_program_that_drops_keys_while_it_echoes);
    tcase_add_loop_test(tests, a_selection_is_copied, 0, 2);
    tcase_add_test(tests, keys_change_the_terminal_the_arrows_and_the_pace);
    tcase_add_test(tests, help_takes_the_key_that_closes_it);
    tcase_add_test(tests, keys_are_held_together_for_games);
    tcase_add_test(tests, a_repeating_key_does_not_run_ahead_of_the_guest);
    tcase_add_test(tests, basic_takes_held_keys_however_fast_they_come);
    tcase_add_test(tests, the_arrows_or_a_pad_are_the_joystick);
    tcase_add_loop_test(tests, the_audio_device_opens_only_for_a_sound, 0, 2);
    tcase_add_loop_test(tests, painting_a_change_gives_what_painting_everything_does, 0, 2);
    tcase_add_test(tests, ladder_runs_no_faster_than_the_real_machine);
    tcase_add_test(tests, faulty_names_become_printable);
}
