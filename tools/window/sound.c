#include "tools/window/sound.h"

#include "tools/session/notice.h"

enum {
    RATE = 44100,
    DEVICE_SAMPLES = 512,
    LEAD_SAMPLES = RATE / 20, /* the silence that goes first, to ride out an uneven loop */
    MOST_QUEUED_SAMPLES = RATE / 4,
    LINGER_MS = 3000,
};

static bool open_device(sound_t *sound)
{
    SDL_AudioSpec wanted = {
        .freq = RATE, .format = AUDIO_S16SYS, .channels = 1, .samples = DEVICE_SAMPLES};
    if (SDL_WasInit(SDL_INIT_AUDIO) || SDL_InitSubSystem(SDL_INIT_AUDIO) == 0) {
        sound->device = SDL_OpenAudioDevice(NULL, 0, &wanted, NULL, 0);
    }
    if (!sound->device) {
        sound->unavailable = true;
        notice("there is no sound: %s", SDL_GetError());
        return false;
    }
    SDL_PauseAudioDevice(sound->device, 0);
    return true;
}

static bool is_silence(const int16_t *samples, size_t count)
{
    while (count > 0 && samples[count - 1] == 0) {
        count--;
    }
    return count == 0;
}

static void play(const sound_t *sound, const int16_t *samples, size_t count)
{
    static const int16_t lead[LEAD_SAMPLES];
    size_t queued = SDL_GetQueuedAudioSize(sound->device) / sizeof *samples;
    if (queued == 0) {
        SDL_QueueAudio(sound->device, lead, sizeof lead);
    }
    if (queued < MOST_QUEUED_SAMPLES) {
        SDL_QueueAudio(sound->device, samples, (Uint32)(count * sizeof *samples));
    }
}

bool sound_update(sound_t *sound, machine_t *machine, bool muted)
{
    int16_t samples[SPEAKER_BUFFER_SAMPLES];
    unsigned rate = muted || sound->unavailable ? 0 : RATE;
    if (machine->speaker.rate != rate) {
        machine_listen(machine, rate);
    }
    size_t count = machine_take_samples(machine, samples, SPEAKER_BUFFER_SAMPLES);
    bool silent = is_silence(samples, count);
    if (!silent && (sound->device || open_device(sound))) {
        sound->heard_at = SDL_GetTicks64();
    }
    if (sound->device && SDL_GetTicks64() - sound->heard_at > LINGER_MS) {
        sound_close(sound);
    }
    if (sound->device && count > 0) {
        play(sound, samples, count);
    }
    return sound->device;
}

void sound_close(sound_t *sound)
{
    if (sound->device) {
        SDL_CloseAudioDevice(sound->device);
        sound->device = 0;
    }
}
